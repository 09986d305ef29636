// Finds out through strace which files a command uses.
import { readdirSync, rmSync } from 'node:fs';
import { execa } from 'execa';
import { chunksOf } from '../system/files/files.js';
import { temporaryDirectory } from '../system/files/temporary.js';
import { HOST } from '../system/platform.js';
import type { Command } from '../system/process/command.js';
import { findProgram } from '../system/process/which.js';
import { type Access, TRACED_CALLS, TraceReader } from './accesses.js';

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
  // Only these calls have their flags in a structure. Leaving out the other structures keeps the trace small.
  '-everbose=?openat2,?clone3',
  // A `?` lets strace pass over a call that the architecture lacks.
  `-etrace=${TRACED_CALLS.map((call) => `?${call}`).join()}`,
];

/** LeakSanitizer traces the program that it checks, and fails a program that is traced already. */
function withoutLeakCheck({ env }: Command, name: string): string {
  return [env?.[name] ?? process.env[name], 'detect_leaks=0'].filter(Boolean).join(':');
}

export class Tracer {
  private readonly directory = temporaryDirectory().path;
  private commands = 0;

  private constructor(private readonly program: string) {}

  /** A tracer that works, or else why there is none. */
  static async find(): Promise<Tracer | string> {
    if (HOST !== 'linux') return 'tracing reads needs strace, which only Linux has';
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
    const env = {
      ...command.env,
      UV_USE_IO_URING: '0',
      ASAN_OPTIONS: withoutLeakCheck(command, 'ASAN_OPTIONS'),
      LSAN_OPTIONS: withoutLeakCheck(command, 'LSAN_OPTIONS'),
    };
    return { ...command, program: this.program, args, env };
  }

  /** What the commands have used since this was last called. They ran in `directory`. */
  takeAccesses(directory: string): Access[] {
    return readdirSync(this.directory).flatMap((name) => {
      const path = `${this.directory}/${name}`;
      const reader = new TraceReader(directory);
      for (const chunk of chunksOf(path)) reader.add(chunk.toString('latin1'));
      rmSync(path);
      return reader.accesses();
    });
  }

  private argumentsFor(words: readonly string[]): string[] {
    return [...OPTIONS, '-o', `${this.directory}/${this.commands++}`, '--', ...words];
  }
}
