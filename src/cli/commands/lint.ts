import { JrError } from '../../diagnostics/error.js';
import type { Request } from '../request.js';

export function lint(_request: Request): Promise<void> {
  throw new JrError('`--lint` is not built yet');
}
