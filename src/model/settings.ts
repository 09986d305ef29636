import { type SettingName, SETTINGS } from '../syntax/setting-table.js';
import type { Interpreter } from '../system/process/interpreters.js';
import type { Os } from '../system/platform.js';
import type { Config } from './config.js';
import type { Value } from './value.js';

interface ValueOfForm {
  boolean: boolean;
  strings: Value;
  string: string | undefined;
  literal: string | undefined;
  interpreter: Interpreter | undefined;
}

export type Settings = { readonly [Name in SettingName]: ValueOfForm[(typeof SETTINGS)[Name]] };

export const DEFAULT_SETTINGS = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, form]) => [
    name,
    form === 'boolean' ? false : form === 'strings' ? [] : undefined,
  ]),
) as unknown as Settings;

export const DEFAULT_SCRIPT_INTERPRETER: Interpreter = { program: 'sh', args: ['-eu'] };
const DEFAULT_SHELL: Interpreter = { program: 'sh', args: ['-cu'] };
const POWERSHELL: Interpreter = { program: 'powershell.exe', args: ['-NoLogo', '-Command'] };

/** The shell for recipe lines and backticks. Either flag on the command line sets all the settings aside. */
export function shellOf(
  settings: Settings,
  { shell, shellArgs }: Pick<Config, 'shell' | 'shellArgs'>,
  os: Os,
): Interpreter {
  if (shell !== undefined || shellArgs !== undefined)
    return { program: shell ?? DEFAULT_SHELL.program, args: shellArgs ?? DEFAULT_SHELL.args };
  const forWindows =
    os === 'windows'
      ? (settings['windows-shell'] ?? (settings['windows-powershell'] ? POWERSHELL : undefined))
      : undefined;
  return forWindows ?? settings.shell ?? DEFAULT_SHELL;
}
