// How each platform, and each kind of shell, wants to be called.
import { trim } from '../../diagnostics/text.js';
import { fileName } from '../files/paths.js';
import { HOST, type Os } from '../platform.js';
import type { Call } from './command.js';
import { completeName } from './windows/lookup.js';
import { thisMachine } from './windows/machine.js';

export interface Interpreter {
  readonly program: string;
  readonly args: readonly string[];
}

export type ShellKind = 'cmd' | 'powershell' | 'other';

export function shellKind(program: string): ShellKind {
  const name = fileName(program, 'windows');
  if (name === 'cmd' || name === 'cmd.exe') return 'cmd';
  return /^(?:powershell|pwsh)(?:\.exe)?$/.test(name ?? '') ? 'powershell' : 'other';
}

/** Whether the shell reads the word after its command as `$0`. just goes by the name with its ending from PATHEXT. */
export function takesCommandName(program: string): boolean {
  return shellKind(HOST === 'windows' ? completeName(program, thisMachine()) : program) === 'other';
}

/** Has `shell` run `command`, with `rest` as further arguments. */
export function shellCall({ program, args }: Interpreter, command: string, rest: readonly string[] = []): Call {
  return { program, args: [...args, command, ...rest], shellWords: args.length + 1 };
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

/** The arguments that the system would pass on from a `#!` line. Only macOS splits them, and Windows keeps spaces. */
export function shebangArguments({ args }: Interpreter, os: Os): string[] {
  if (os === 'windows') return [...args];
  return args.flatMap((text) => (os === 'macos' ? trim(text).split(/[ \t]+/) : [trim(text)]));
}

/** Whether a shebang's program is a Unix path that `cygpath` must translate. */
export function needsCygpath(program: string, os: Os): boolean {
  return os === 'windows' && program.includes('/');
}
