// What a call of jr tells the calls in its recipes and backticks, and hears from the call around it.
import { INHERITED_VARIABLE } from '../system/runtime.js';
import { type Flags, NESTED_VARIABLE } from './flags.js';
import { OPTIONS } from './option-table.js';
import type { Request } from './request.js';

/** Keeps `JR_OUTPUT` and `JR_REPORT` from giving a nested call a second prefix or table, and passes on two flags. */
export function markNested(flags: Flags): void {
  for (const name of ['no-input', 'quote-arguments'] as const)
    if (flags.has(name)) process.env[OPTIONS[name].env!] = '1';
  const own = (['output', 'report'] as const).filter((name) => flags.has(name));
  if (own.length === 0) return;
  const outer = process.env[NESTED_VARIABLE]?.split(',') ?? [];
  process.env[NESTED_VARIABLE] = [...new Set([...outer, ...own])].join();
}

/** Undefined unless this call or an outer one has `--inherit`. */
export async function inheritanceFor({ config }: Request): Promise<typeof import('./inherit.js') | undefined> {
  return config.inherits || process.env[INHERITED_VARIABLE] ? import('./inherit.js') : undefined;
}

export async function withInherited(request: Request): Promise<Request> {
  return (await inheritanceFor(request))?.inherit(request) ?? request;
}
