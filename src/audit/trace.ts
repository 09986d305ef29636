// Finds out through strace which files a command opens.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import { execa } from 'execa';
import { decodeName } from '../fileset/paths.js';
import { temporaryDirectory } from '../system/files/temporary.js';
import { HOST } from '../system/platform.js';
import type { Command } from '../system/process/command.js';
import { findProgram } from '../system/process/which.js';
import { remembered } from '../system/remembered.js';

const OPTIONS = [
  // The command stays jr's own child, so jr does not wait for what it leaves running in the background.
  '-D',
  // All processes share one file. A file for each could not be made once jr has ended, and strace would complain.
  '-f',
  // A call is then printed only when it has returned, so no line is split.
  '-estatus=successful,failed',
  // A descriptor comes with its path, and every string is in hexadecimal.
  '-y',
  '-xx',
  '-qq',
  '-esignal=none',
  // A `?` marks a call that some architectures lack.
  '-etrace=?open,openat,?openat2,?creat,execve',
];

const TEXT = String.raw`((?:\\x[\da-f]{2})*)`;
const OPEN = new RegExp(String.raw`^(open|openat2?|creat)\((?:\w+(?:<${TEXT}>)?, )?"${TEXT}", (.*)\) += \d+<${TEXT}>`);
const EXECUTE = new RegExp(String.raw`^execve\("${TEXT}".*\) += 0$`);
const WORKING_DIRECTORY = new RegExp(`AT_FDCWD<${TEXT}>`);

export interface Access {
  /** The path as the program gave it, made absolute. */
  readonly asked: string;
  /** The same file with symlinks resolved, where strace tells that. */
  readonly real: string;
  readonly reads: boolean;
  readonly writes: boolean;
}

function decode(hex: string): string {
  return decodeName(Buffer.from(hex.replaceAll('\\x', ''), 'hex'));
}

/** The calls of each process. A line starts with the ID of its process. */
function callsByProcess(trace: string): string[][] {
  const calls = new Map<string, string[]>();
  for (const [, id, call] of trace.matchAll(/^(\d+) +(.*)/gm)) remembered(calls, id!, () => []).push(call!);
  return [...calls.values()];
}

/** The files that one process opened or ran. It started in `directory`, unless its calls say otherwise. */
function accessesIn(calls: readonly string[], directory: string): Access[] {
  const accesses: Access[] = [];
  let current = directory;
  // `execve` does not show the working directory, but the calls of the new program do. So this goes backwards.
  for (const line of calls.toReversed()) {
    const shown = WORKING_DIRECTORY.exec(line);
    if (shown) current = decode(shown[1]!);
    const program = EXECUTE.exec(line);
    if (program) {
      const path = posix.resolve(current, decode(program[1]!));
      accesses.push({ asked: path, real: path, reads: true, writes: false });
    }
    const [, call, base, name, flags, real] = OPEN.exec(line) ?? [];
    if (call === undefined || /O_DIRECTORY|O_PATH/.test(flags!)) continue;
    accesses.push({
      asked: posix.resolve(base === undefined ? current : decode(base), decode(name!)),
      real: decode(real!),
      reads: call !== 'creat' && !/O_WRONLY|O_TRUNC/.test(flags!),
      writes: call === 'creat' || /O_WRONLY|O_RDWR/.test(flags!),
    });
  }
  return accesses;
}

export class Tracer {
  private readonly directory = temporaryDirectory().path;
  private commands = 0;

  private constructor(private readonly program: string) {}

  /** A tracer that works, or else why there is none. */
  static async find(): Promise<Tracer | string> {
    if (HOST !== 'linux') return 'that takes strace, which only Linux has';
    const program = findProgram('strace', process.env, process.cwd());
    if (!program) return 'strace is not installed';
    const tracer = new Tracer(program);
    await execa(program, tracer.argumentsFor(['/bin/sh', '-c', ':']), {
      reject: false,
      cleanup: false,
      stdin: 'ignore',
    });
    return tracer.takeAccesses('/').length > 0 ? tracer : 'strace is not allowed to trace programs here';
  }

  wrap(command: Command): Command {
    const args = this.argumentsFor([command.program, ...command.args]);
    // Some versions of Node open files through io_uring, which strace cannot follow.
    return { ...command, program: this.program, args, env: { ...command.env, UV_USE_IO_URING: '0' } };
  }

  /** What the commands have opened since this was last called. They ran in `directory`. */
  takeAccesses(directory: string): Access[] {
    return readdirSync(this.directory).flatMap((name) => {
      const path = `${this.directory}/${name}`;
      const trace = readFileSync(path, 'latin1');
      rmSync(path);
      return callsByProcess(trace).flatMap((calls) => accessesIn(calls, directory));
    });
  }

  private argumentsFor(words: readonly string[]): string[] {
    return [...OPTIONS, '-o', `${this.directory}/${this.commands++}`, '--', ...words];
  }
}
