// The commands that start or change a justfile by hand.
import { writeFileSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { findJustfile, newJustfilePath } from '../../load/search.js';
import { isFile } from '../../system/files/files.js';
import { attempt } from '../../system/os-error.js';
import { log } from '../../system/output.js';
import { launchCause } from '../../system/process/launch-failure.js';
import { start } from '../../system/process/start.js';
import { checkHelperExit } from '../helper-exit.js';
import type { Request } from '../request.js';

const TEMPLATE = `# List the recipes
default:
    @just --justfile {{ quote(justfile()) }} --list

# Greet someone
hello name='world':
    @echo "Hello, {{ name }}!"
`;

export async function init({ search, config }: Request): Promise<void> {
  const path = newJustfilePath(search);
  if (isFile(path)) throw new JrError(`there is already a justfile at \`${path}\``);
  attempt(`create \`${path}\``, () => writeFileSync(path, TEMPLATE, { flag: 'wx' }));
  if (!config.quiet) log(`wrote justfile to \`${path}\``);
}

export async function edit({ search }: Request): Promise<void> {
  const { justfile, workingDirectory } = findJustfile(search);
  if (justfile === undefined) throw new JrError('`--edit` cannot open standard input');
  const editor = process.env['VISUAL'] ?? process.env['EDITOR'] ?? 'vim';
  const help = '$VISUAL or $EDITOR must be the name or path of a program, without arguments';
  if (editor === '') throw new JrError('the name of the editor is empty', { help });
  const command = { program: editor, args: [justfile], cwd: workingDirectory, env: process.env };
  const exit = await start(command, ['inherit', 'inherit', 'inherit']).exited.catch((error: unknown) => {
    throw new JrError(`cannot start the editor \`${editor}\`: ${launchCause(editor, error)}`, { help });
  });
  checkHelperExit(`the editor \`${editor}\``, exit);
}
