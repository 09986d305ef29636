import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratchDirectory } from './scratch.js';

export const ROOT = resolve(__dirname, '../..');
export const JR = resolve(ROOT, process.env.JR_UNDER_TEST ?? 'bin/jr.js');
export const IS_STANDALONE = !JR.endsWith('.js');

/** With JR_WITHOUT_HANDLE, jr starts processes as it would on a Node that hides its process handle. */
export const WITHOUT_HANDLE = Boolean(process.env.JR_WITHOUT_HANDLE);
const NODE_ENV = WITHOUT_HANDLE
  ? { NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'no-handle.cjs'))}` }
  : {};

/** Whether a test that needs `program` can run. In CI every such program must be there. */
export function has(program) {
  return Boolean(process.env.CI) || spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;
}

/** The path of a program that is not among the system's own, if it is on PATH. */
export function pathOf(program) {
  return spawnSync('sh', ['-c', 'command -v "$0"', program], { encoding: 'utf8' }).stdout.trim() || undefined;
}

export function isAlive(pid) {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim();
  // `Zl` is a process of which only the main thread has ended.
  return state !== '' && (!state.startsWith('Z') || state.includes('l'));
}

/** A shell command that returns once `file` exists, so that tests can order events without sleeping. */
export function waitFor(file) {
  return `until [ -e ${file} ]; do sleep 0.02; done`;
}

/** A shell command that returns once jr has seen the end of the process whose id is in `file`. */
export function waitForEnd(file) {
  return `until [ -s ${file} ] && ! kill -0 $(cat ${file}) 2> /dev/null; do sleep 0.02; done`;
}

class Project {
  private readonly base = scratchDirectory();
  private runs = 0;
  readonly dir = join(this.base, 'project');
  readonly home = join(this.base, 'home');
  readonly tmp = join(this.base, 'tmp');
  readonly bin = join(this.base, 'bin');
  readonly env = { PATH: `${this.bin}:/usr/bin:/bin`, HOME: this.home, TMPDIR: this.tmp, LANG: 'C.UTF-8', ...NODE_ENV };

  constructor() {
    for (const directory of [this.dir, this.home, this.tmp, this.bin]) fs.mkdirSync(directory);
    fs.symlinkSync(process.execPath, join(this.bin, 'node'));
    fs.symlinkSync(JR, join(this.bin, 'jr'));
  }

  path(name) {
    return resolve(this.dir, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  /** The file's text, or nothing if it does not exist yet. */
  read(name) {
    return this.exists(name) ? fs.readFileSync(this.path(name), 'utf8') : '';
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  /** What jr has left in the temporary directory, apart from the standalone build's lasting link. */
  leftovers() {
    return fs.readdirSync(this.tmp).filter((name) => !name.startsWith('jr-link-'));
  }

  /** Waits for a recipe to write a process id, and makes sure that the process does not outlive the test. */
  async pid(name) {
    await expect.poll(() => this.read(name)).toMatch(/^\d+\n$/);
    const pid = Number(this.read(name));
    onTestFinished(() => void (isAlive(pid) && process.kill(pid, 'SIGKILL')));
    return pid;
  }

  /** The standard streams are files, because Node's pipes are sockets, which shells treat differently. */
  private streams(stdin) {
    const [input, output, errors] = ['in', 'out', 'err'].map((name) => join(this.base, `${this.runs++}.${name}`));
    fs.writeFileSync(input, stdin);
    const stdio = [fs.openSync(input, 'r'), fs.openSync(output, 'a'), fs.openSync(errors, 'a')];
    return {
      stdio,
      close: () => stdio.forEach((fd) => fs.closeSync(fd)),
      stdout: () => this.read(output),
      stderr: () => this.read(errors),
    };
  }

  private options({ cwd = '.', env = {} }, stdio) {
    return { cwd: this.path(cwd), env: { ...this.env, ...env }, stdio };
  }

  exec(program, args, options = {}) {
    const { stdio, close, stdout, stderr } = this.streams(options.stdin ?? '');
    const { status, signal } = spawnSync(program, args, {
      ...this.options(options, stdio),
      timeout: 100_000,
      killSignal: 'SIGKILL',
    });
    close();
    return { status: status ?? signal, stdout: stdout(), stderr: stderr() };
  }

  /** Arguments are a list, or one string to be split at spaces. */
  run(args = [], options = {}) {
    return this.exec(JR, typeof args === 'string' ? args.split(' ') : args, options);
  }

  /** Runs a bash script, in which `jr` is on PATH. */
  shell(script, options = {}) {
    return this.exec('bash', ['-c', script], options);
  }

  /** Starts jr in a process group of its own, as a terminal would. */
  start(args = [], options = {}) {
    const { stdio, close, stdout, stderr } = this.streams('');
    const child = spawn(JR, typeof args === 'string' ? args.split(' ') : args, {
      ...this.options(options, options.openStdin ? ['pipe', ...stdio.slice(1)] : stdio),
      detached: true,
    });
    close();
    const signalGroup = (signal) => process.kill(-child.pid, signal);
    onTestFinished(() => {
      try {
        signalGroup('SIGKILL');
      } catch {
        // The whole group has ended already.
      }
    });
    const exited = once(child, 'exit').then(([status, signal]) => ({
      status: status ?? signal,
      stdout: stdout(),
      stderr: stderr(),
    }));
    return { child, stdout, stderr, exited, signalGroup, signal: (signal) => child.kill(signal) };
  }
}

export function project(justfile, files = {}) {
  return new Project().write(justfile === undefined ? files : { justfile, ...files });
}

export function fixture(name) {
  const copy = project();
  fs.cpSync(join(ROOT, 'fixtures', name), copy.dir, { recursive: true });
  return copy;
}

/** The result of a successful run. */
export function ok(stdout, stderr = '') {
  return { status: 0, stdout, stderr };
}

/** The result of a run that fails with a diagnostic, and prints nothing else. */
export function failure(message, status = 1) {
  return {
    status,
    stdout: '',
    stderr: typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message),
  };
}
