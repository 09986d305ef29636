import { JrError } from '../../diagnostics/error.js';

export function lsp(): Promise<void> {
  throw new JrError('`--lsp` is not built yet');
}
