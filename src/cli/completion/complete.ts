import { print } from '../../system/output.js';
import type { Request } from '../request.js';
import { offerFor } from './candidates.js';
import { printableDescription } from './names.js';
import { splitShellWords } from './shell-words.js';

/**
 * Answers a completion script. `--complete line TEXT` gives the line up to the cursor, and
 * `--complete words WORD...` its words, each behind a `:` because some shells drop empty arguments.
 * The answer is `files`, `directories` or `none`, then a `word<TAB>description` line for each candidate.
 */
export async function complete({ flags }: Request): Promise<void> {
  const [form, ...given] = flags.all('complete');
  const words =
    form === 'line'
      ? splitShellWords(given.join(' '), process.env)
      : given.map((word) => word.slice(1).replace(/^~(?=\/)/, () => process.env['HOME'] ?? '~'));
  const program = words.findIndex((word) => !/^\w+=/.test(word));
  const { candidates, paths } = await offerFor(words.slice(program + 1, -1), words.at(-1)!);
  const rows = candidates.map((candidate) => `${candidate.word}\t${printableDescription(candidate)}`);
  print([paths, ...rows, ''].join('\n'));
}
