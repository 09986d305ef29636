import { count } from '../../diagnostics/phrases.js';
import { cleanCache } from '../../cache/directory.js';
import { log } from '../../system/output.js';
import { load } from '../load.js';
import { pathOf, type Request } from '../request.js';

export async function clean(request: Request): Promise<void> {
  const path = pathOf(request);
  const removed = cleanCache((await load(request)).ast.source.path, path);
  if (!request.config.quiet)
    log(removed === undefined ? 'recipe cache not found' : `removed ${count(removed, 'cache entry', 'cache entries')}`);
}
