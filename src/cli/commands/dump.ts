import { requireFewPaths } from '../../model/module-tree.js';
import { dumpJustfile } from '../../present/format.js';
import { dumpJson } from '../../present/json.js';
import { print } from '../../system/output.js';
import { load } from '../load.js';
import type { Request } from '../request.js';

export async function dump(request: Request): Promise<void> {
  const { flags, command } = request;
  const root = await load(request);
  const asJson = command === 'json' || flags.value('dump-format') === 'json';
  if (asJson) requireFewPaths(root, '--json');
  print(asJson ? dumpJson(root) : dumpJustfile(root.ast, flags.value('indentation') ?? root.settings.indentation));
}
