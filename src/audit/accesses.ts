// Reads what strace has printed, and says how each process used which path.
import { posix } from 'node:path';
import { decodeName, isInPackages, lastName } from '../fileset/paths.js';
import { remembered } from '../system/remembered.js';

/** To `test` a file is to look at it or link to it without opening it. A `missing` file was looked for in vain. */
export type Use = 'read' | 'write' | 'list' | 'test' | 'missing';

export interface Access {
  readonly use: Use;
  /** The path as the program gave it, made absolute. */
  readonly asked: string;
  /** The same file with symlinks resolved, where strace tells that. */
  readonly real: string;
  /** The ID of the process, and the name of its program. */
  readonly process: string;
  readonly program: string;
}

const OPENS = ['open', 'openat', 'openat2', 'creat'];
const TESTS = [
  'stat',
  'stat64',
  'lstat',
  'lstat64',
  'newfstatat',
  'fstatat64',
  'statx',
  'access',
  'faccessat',
  'faccessat2',
  'link',
  'linkat',
];
const SYMLINKS = ['symlink', 'symlinkat'];
const LISTS = ['getdents', 'getdents64'];
const FORKS = ['fork', 'vfork', 'clone', 'clone3'];
export const TRACED_CALLS: readonly string[] = [
  ...OPENS,
  ...TESTS,
  ...SYMLINKS,
  ...LISTS,
  ...FORKS,
  'execve',
  'chdir',
  'fchdir',
];

const TEXT = String.raw`((?:\\x[\da-f]{2})*)`;
const CALL = new RegExp(String.raw`^(\d+) +(\w+)\((.*)\) += (-?\d+)(?:<${TEXT}>| (ENOENT))?`);
/** Matches a path among the arguments, with the directory from which it starts if the call names one. */
const PATH = new RegExp(String.raw`(?:(\w+)(?:<${TEXT}>)?, )?"${TEXT}"`, 'g');
const DESCRIPTOR = new RegExp(String.raw`^\d+<${TEXT}>`);

function decode(hex: string): string {
  return decodeName(Buffer.from(hex.replaceAll('\\x', ''), 'hex'));
}

/**
 * A parent may report the start of a process only after the process has made calls of its own. So what the process
 * inherits is a function, which is called once the whole trace has been read.
 */
type Later = () => string;

interface Process {
  directory: Later;
  program: Later;
  /** A build looks at the same path many times, and one access of each kind is enough. */
  readonly seen: Set<string>;
}

export class TraceReader {
  private readonly processes = new Map<string, Process>();
  private readonly inherited = new Map<string, Pick<Process, 'directory' | 'program'>>();
  /** The process or thread that started each thread. */
  private readonly starters = new Map<string, string>();
  private readonly found: (() => Access)[] = [];
  private rest = '';

  /** The first process started in `directory`. */
  constructor(private readonly directory: string) {}

  add(text: string): void {
    const lines = (this.rest + text).split('\n');
    this.rest = lines.pop()!;
    for (const line of lines) this.addCall(line);
  }

  accesses(): Access[] {
    return this.found.map((access) => access());
  }

  private addCall(line: string): void {
    const [, id, call = '', args = '', result, opened, isMissing] = CALL.exec(line) ?? [];
    if (id === undefined || (result === '-1' && !isMissing)) return;
    const process = remembered(this.processes, id, () => ({
      directory: () => this.inherited.get(id)?.directory() ?? this.directory,
      program: () => this.inherited.get(id)?.program() ?? '',
      seen: new Set<string>(),
    }));
    const note = (use: Use, path: Later, real?: string): void => {
      const { program, seen } = process;
      if (seen.has(use + args)) return;
      seen.add(use + args);
      this.found.push(() => ({
        use,
        asked: path(),
        real: real ?? path(),
        process: this.processOf(id),
        program: program(),
      }));
    };
    const described = DESCRIPTOR.exec(args)?.[1];
    if (FORKS.includes(call) && args.includes('CLONE_THREAD')) this.starters.set(result!, id);
    if (FORKS.includes(call)) return void this.inherited.set(result!, { ...process });
    if (described !== undefined && LISTS.includes(call)) return note('list', () => decode(described));
    if (described !== undefined && call === 'fchdir') return this.enter(process, () => decode(described));

    const [first, second] = this.pathsIn(args, process);
    if (!first || first.name === '') return;
    const { name, path } = first;
    if (isMissing || TESTS.includes(call)) {
      // Looking for a module makes a great many such calls.
      if (!isInPackages(name)) note(isMissing ? 'missing' : 'test', path);
    } else if (call === 'chdir') this.enter(process, path);
    else if (SYMLINKS.includes(call)) note('test', () => posix.resolve(second?.path() ?? '/', '..', name));
    else if (call === 'execve') {
      note('read', path);
      process.program = () => lastName(name);
    } else if (opened !== undefined && !/O_DIRECTORY|O_PATH/.test(args)) {
      if (call !== 'creat' && !/O_WRONLY|O_TRUNC/.test(args)) note('read', path, decode(opened));
      if (call === 'creat' || /O_WRONLY|O_RDWR/.test(args)) note('write', path, decode(opened));
    }
  }

  private processOf(thread: string): string {
    return this.starters.has(thread) ? this.processOf(this.starters.get(thread)!) : thread;
  }

  private enter(process: Process, directory: Later): void {
    let known: string | undefined;
    process.directory = () => (known ??= directory());
    // The same relative path now means another file.
    process.seen.clear();
  }

  private pathsIn(args: string, { directory }: Process): { readonly name: string; readonly path: Later }[] {
    return Array.from(args.matchAll(PATH), ([, , base, hex]) => {
      const name = decode(hex!);
      return { name, path: () => posix.resolve(base === undefined ? directory() : decode(base), name) };
    });
  }
}
