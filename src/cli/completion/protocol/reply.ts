// just's completion protocol. `JUST_COMPLETE=SHELL just` prints a script that registers completion, and
// that script asks with `JUST_COMPLETE=SHELL just -- just WORD...`. Users' start-up files hold the first.
import { ticked } from '../../../diagnostics/phrases.js';
import { fileStem } from '../../../system/files/paths.js';
import type { Environment } from '../../../system/platform.js';
import { findProgram } from '../../../system/process/which.js';
import { invokedAs, ownExecutable } from '../../../system/runtime.js';
import { usageError } from '../../flags.js';
import { answer, type Line } from './answer.js';
import { PROTOCOL_SHELLS, type Shell } from './shells.js';

/** A path such as `/bin/zsh` counts by its name. */
function shellNamed(given: string): Shell {
  const stem = fileStem(given) ?? given;
  const name = stem === 'pwsh' || stem === 'powershell_ise' ? 'powershell' : stem;
  if (Object.hasOwn(PROTOCOL_SHELLS, name)) return PROTOCOL_SHELLS[name]!;
  throw usageError(
    `JUST_COMPLETE names the unknown shell \`${stem}\`: it must be ${ticked(Object.keys(PROTOCOL_SHELLS), 'or')}`,
    'unset it to run recipes',
  );
}

/** `just` is completed under either name, since it may be a shell's alias for `jr`. */
function registration(shell: Shell, env: Environment): string {
  const name = invokedAs();
  const program = findProgram(name, env, '.') === undefined ? shell.quote(ownExecutable()) : name;
  return shell.script
    .replaceAll('@NAMES@', name === 'just' ? 'just' : 'just jr')
    .replaceAll('@PROGRAM@', () => program);
}

function lineOf(shell: Shell, typed: readonly string[], env: Environment): Line {
  const index = shell.isIndexed ? Number(env['_CLAP_COMPLETE_INDEX']) : typed.length - 1;
  // zsh leaves out a last word that is empty.
  const count = typed.length + (shell === PROTOCOL_SHELLS['zsh'] ? 1 : 0);
  if (!Number.isInteger(index) || index < 1 || index >= count)
    throw usageError('the query has no word to complete', 'unset JUST_COMPLETE to run recipes');
  const words = typed.map((word, at) => shell.unquote(word, at === index));
  return { before: words.slice(1, index), current: words[index] ?? '', after: words.slice(index + 1) };
}

export async function reply(shellName: string, argv: readonly string[], env: Environment): Promise<string> {
  const shell = shellNamed(shellName);
  const typed = argv.includes('--') ? argv.slice(argv.indexOf('--') + 1) : [];
  if (typed.length === 0) return registration(shell, env);
  const rows = (await answer(lineOf(shell, typed, env), env)).map(shell.row);
  return shell.isIndexed ? rows.join(env['_CLAP_IFS'] ?? '\n') : rows.map((row) => `${row}\n`).join('');
}
