// The commands that print a text of jr's own.
import changelogText from '../../../docs/changelog.md?raw';
import { print } from '../../system/output.js';
import { invokedAs } from '../../system/runtime.js';
import bash from '../completion/scripts/jr.bash?raw';
import elvish from '../completion/scripts/jr.elv?raw';
import fish from '../completion/scripts/jr.fish?raw';
import nushell from '../completion/scripts/jr.nu?raw';
import powershell from '../completion/scripts/jr.ps1?raw';
import zsh from '../completion/scripts/jr.zsh?raw';
import type { SHELLS } from '../option-table.js';
import type { Request } from '../request.js';

type Shell = (typeof SHELLS)[number];

const SCRIPTS: Readonly<Record<Shell, string>> = { bash, elvish, fish, nushell, powershell, zsh };

export function changelog(): void {
  print(changelogText);
}

/** The script is for the name that jr was called by, so that it also serves a link named `just`. */
export function completions({ flags }: Request): void {
  print(SCRIPTS[flags.value('completions') as Shell].replaceAll('@NAME@', invokedAs()));
}
