/**
 * What each setting takes: nothing or `true` or `false`; an expression for one string, or for any
 * number; a bracketed command; or a plain string literal.
 */
export const SETTINGS = {
  'allow-duplicate-recipes': 'boolean',
  'allow-duplicate-variables': 'boolean',
  'default-list': 'boolean',
  'default-script': 'boolean',
  'dotenv-command': 'strings',
  'dotenv-filename': 'strings',
  'dotenv-load': 'boolean',
  'dotenv-override': 'boolean',
  'dotenv-path': 'strings',
  'dotenv-required': 'boolean',
  export: 'boolean',
  fallback: 'boolean',
  guards: 'boolean',
  'ignore-comments': 'boolean',
  indentation: 'literal',
  lazy: 'boolean',
  lists: 'boolean',
  'minimum-version': 'literal',
  'no-cd': 'boolean',
  'no-exit-message': 'boolean',
  'positional-arguments': 'boolean',
  quiet: 'boolean',
  'script-interpreter': 'interpreter',
  shell: 'interpreter',
  tempdir: 'string',
  unstable: 'boolean',
  'windows-powershell': 'boolean',
  'windows-shell': 'interpreter',
  'working-directory': 'string',
} as const;

export type SettingName = keyof typeof SETTINGS;

export function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(SETTINGS, name);
}

/** Why `text` cannot be used to indent recipes, if it cannot. */
export function indentationProblem(text: string): string | undefined {
  return /^(?: +|\t+)$/.test(text) ? undefined : 'indentation must be one or more spaces, or one or more tabs';
}
