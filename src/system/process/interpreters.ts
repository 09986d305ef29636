// How each platform, and each kind of shell, wants to be called.
import { trim } from '../../diagnostics/text.js';
import { fileName } from '../files/paths.js';
import type { Os } from '../platform.js';

export interface Interpreter {
  readonly program: string;
  readonly args: readonly string[];
}

export type ShellKind = 'cmd' | 'powershell' | 'other';

function shellKind(program: string): ShellKind {
  const name = fileName(program, 'windows');
  if (name === 'cmd' || name === 'cmd.exe') return 'cmd';
  return /^(?:powershell|pwsh)(?:\.exe)?$/.test(name ?? '') ? 'powershell' : 'other';
}

/** Whether the shell reads the word after its command as `$0`. */
export function takesCommandName(program: string): boolean {
  return shellKind(program) === 'other';
}

/** The ending without which the interpreter refuses a script. */
export function scriptExtension(program: string): string {
  return { cmd: '.bat', powershell: '.ps1', other: '' }[shellKind(program)];
}

/** Windows PowerShell takes a script without a byte order mark for the local code page. */
export function scriptNeedsByteOrderMark(program: string, os: Os): boolean {
  return os === 'windows' && shellKind(program) === 'powershell';
}

export function scriptKeepsShebang(program: string, os: Os): boolean {
  return os !== 'windows' && shellKind(program) !== 'cmd';
}

/** Reads a `#!` line as Linux does: a program, and the rest as one argument. */
export function parseShebang(line: string): Interpreter | undefined {
  const [, program, rest] = /^([^ \t]*)[ \t]?(.*)$/s.exec(trim(line.slice(2).split(/\r?\n/)[0]!))!;
  return program === '' ? undefined : { program: program!, args: rest === '' ? [] : [rest!] };
}

/** The arguments that the system would pass on from a `#!` line. Only macOS splits them. */
export function shebangArguments({ args }: Interpreter, os: Os): string[] {
  return args.flatMap((text) => (os === 'macos' ? trim(text).split(/[ \t]+/) : [trim(text)]));
}

/** Whether a shebang's program is a Unix path that `cygpath` must translate. */
export function needsCygpath(program: string, os: Os): boolean {
  return os === 'windows' && program.includes('/');
}

export interface WindowsInvocation extends Interpreter {
  /** Whether the arguments are passed as they are, without the C runtime's quoting. */
  readonly verbatim: boolean;
}

/** Quotes for a batch file. `%cd:~,%` expands to nothing, and keeps cmd from reading `%NAME%` as a variable. */
function quoteForBatch(text: string): string {
  return `"${text.replaceAll('"', '""').replaceAll('%', '%%cd:~,%')}"`;
}

export function windowsInvocation(program: string, args: readonly string[]): WindowsInvocation {
  if (!/\.(?:bat|cmd)$/i.test(program)) return { program, args, verbatim: shellKind(program.toLowerCase()) === 'cmd' };
  // Only cmd can start a batch file.
  return {
    program: 'cmd.exe',
    args: ['/d', '/e:on', '/v:off', '/s', '/c', `"${[program, ...args].map(quoteForBatch).join(' ')}"`],
    verbatim: true,
  };
}
