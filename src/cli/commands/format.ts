import { JrError } from '../../diagnostics/error.js';
import { Source } from '../../diagnostics/source.js';
import { readRoot } from '../../load/justfile.js';
import { rejectStrayBytes } from '../../load/read-source.js';
import { findJustfile } from '../../load/search.js';
import { diffLines } from '../../present/diff/render.js';
import { formatJustfile, indentationSetting } from '../../present/format.js';
import { parse } from '../../syntax/parser.js';
import { encode, straysAsLatin1 } from '../../system/files/encoding.js';
import { replaceFile } from '../../system/files/replace-file.js';
import { attempt } from '../../system/os-error.js';
import { log, print, STDOUT, write } from '../../system/output.js';
import { fileName } from '../../system/files/paths.js';
import { listenForSignals } from '../../system/process/signals.js';
import { invokedAs } from '../../system/runtime.js';
import { painter } from '../../system/style.js';
import type { Request } from '../request.js';

export async function format({ flags, config, search }: Request): Promise<void> {
  const { path, text, encoding, hasStrayBytes } = await readRoot(findJustfile(search));
  const source = new Source(path ?? 'justfile', fileName(path ?? '') ?? 'justfile', text);
  if (hasStrayBytes) rejectStrayBytes(source);
  const ast = parse(source);
  const formatted = formatJustfile(ast, flags.value('indentation') ?? indentationSetting(ast));

  if (flags.has('check')) {
    if (formatted === text) return;
    if (!config.quiet) print(straysAsLatin1(diffLines(text, formatted, painter(config.color, STDOUT))));
    throw new JrError('the justfile is not formatted', { help: `\`${invokedAs()} --fmt\` formats it` });
  }
  if (path === undefined) return void write(STDOUT, encode(formatted, 'utf-8'));
  if (formatted === text) return;
  // With a handler in place, a signal waits until the file has been replaced, and leaves no draft behind.
  listenForSignals();
  attempt(`write \`${path}\``, () => replaceFile(path, encode(formatted, encoding)));
  if (!config.quiet) log(`wrote justfile to \`${path}\``);
}
