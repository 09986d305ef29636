// Rust's own regex crate, compiled to WebAssembly: the same syntax as just, and linear time.
import type { RRegex } from 'rregex';
import { JrError } from '../diagnostics/error.js';

export type Regex = Pick<RRegex, 'isMatch' | 'replaceAll'>;

const compiled = new Map<string, Regex>();

export async function compileRegex(pattern: string): Promise<Regex> {
  const known = compiled.get(pattern);
  if (known) return known;
  const { RRegex } = await import('rregex');
  try {
    const regex = new RRegex(pattern);
    compiled.set(pattern, regex);
    return regex;
  } catch (error) {
    const reason = String(error instanceof Error ? error.message : error)
      .trim()
      .split('\n')
      .at(-1)!
      .replace(/^error: /, '');
    throw new JrError(`invalid regular expression \`${pattern}\`: ${reason}`);
  }
}
