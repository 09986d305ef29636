// Which shell of the sh family a command line starts, if it starts one.

export interface PosixShell {
  readonly name: string;
  readonly isBusyBox: boolean;
  readonly args: readonly string[];
}

const NAMES = ['sh', 'dash', 'bash', 'ash', 'ksh', 'mksh', 'zsh'];

function baseName(program: string): string {
  return program.replace(/^.*[\\/]/s, '').replace(/\.exe$/i, '');
}

/** Looks through `env`, with its options and assignments, and through `busybox`. */
export function posixShellIn(command: readonly string[]): PosixShell | undefined {
  let start = 0;
  if (baseName(command[0] ?? '') === 'env') {
    start = 1;
    while (/^-|=/.test(command[start] ?? '')) start += command[start] === '-u' ? 2 : 1;
  }
  const isBusyBox = baseName(command[start] ?? '') === 'busybox';
  if (isBusyBox) start++;
  const name = baseName(command[start] ?? '');
  return NAMES.includes(name) ? { name, isBusyBox, args: command.slice(start + 1) } : undefined;
}

/** In `["bash", "-c", "wrapper \"$0\""]` and `["bash", "run.sh"]`, a recipe's line is only an argument. */
export function runsTheLine({ args }: Pick<PosixShell, 'args'>): boolean {
  return args.some((arg) => /^-\w*c/.test(arg)) && !args.some((arg) => /[\s$]/.test(arg));
}
