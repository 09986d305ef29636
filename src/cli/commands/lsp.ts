import { JrError } from '../../diagnostics/error.js';
import type { Request } from '../request.js';

export function lsp(_request?: Request): Promise<void> {
  throw new JrError('`--lsp` is not built yet');
}
