// Runs jr in a scratch directory on Linux, macOS or Windows, or under Wine if JR_WINE is set.
// Recipes have Node as their shell, and PATH holds nothing else that they could use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchDirectory } from '../support/scratch.js';
import { wine } from './wine.js';

const JR = resolve(__dirname, '../..', process.env.JR_UNDER_TEST ?? 'bin/jr.js');
const NODE = wine?.node ?? process.execPath;

export const IS_STANDALONE = !JR.endsWith('.js');
export const ON_WINDOWS = wine !== undefined || process.platform === 'win32';
export const NODE_SHELL = 'set shell := ["node", "-e"]\n';

/** A path as jr sees it. */
function native(path) {
  return wine ? `Z:${path.replaceAll('/', '\\')}` : path;
}

class Sandbox {
  private readonly base = scratchDirectory();
  private readonly dir = join(this.base, 'my project é');
  private runs = 0;

  constructor() {
    fs.mkdirSync(this.dir);
    if (!ON_WINDOWS) this.installNode('../bin/node');
  }

  /** The path of a file as jr sees it. */
  path(name = '.') {
    return native(resolve(this.dir, name));
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(this.place(name), content);
    return this;
  }

  /** The file's text, or nothing if it does not exist. */
  read(name) {
    const path = resolve(this.dir, name);
    return fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : '';
  }

  /** Node under another name stands in for any program. */
  installNode(name) {
    if (process.platform === 'win32') fs.copyFileSync(NODE, this.place(name));
    else fs.symlinkSync(NODE, this.place(name));
    return this;
  }

  /** `path` lists directories of the project to put on PATH. The streams are files, which Wine needs. */
  start(args = [], { cwd = '.', env = {}, path = [], stdin = '' } = {}) {
    const [input, output, errors] = ['in', 'out', 'err'].map((name) => join(this.base, `${this.runs++}.${name}`));
    fs.writeFileSync(input, stdin);
    const stdio = [fs.openSync(input, 'r'), fs.openSync(output, 'a'), fs.openSync(errors, 'a')];
    const jr = IS_STANDALONE ? [JR] : [NODE, '--', native(JR)];
    const [program, ...leading] = wine ? [wine.program, ...jr] : jr;
    const child = spawn(program, [...leading, ...args], {
      cwd: resolve(this.dir, cwd),
      env: { ...this.environment(path.map((name) => this.path(name))), ...env },
      stdio,
    });
    for (const descriptor of stdio) fs.closeSync(descriptor);
    const text = (file) => this.read(file).replace(/^wine client error.*\n/gm, '');
    const exited = once(child, 'exit').then(([status]) => ({ status, stdout: text(output), stderr: text(errors) }));
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await exited;
    });
    return { exited, stdout: () => text(output), stderr: () => text(errors) };
  }

  run(args, options) {
    return this.start(args, options).exited;
  }

  private place(name) {
    const path = resolve(this.dir, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    return path;
  }

  private environment(directories) {
    const common = { JR_CACHE_DIR: this.path('../store') };
    if (!ON_WINDOWS)
      return { ...common, PATH: [...directories, this.path('../bin')].join(':'), HOME: this.base, TMPDIR: this.base };
    const path = [...directories, native(dirname(NODE))].join(';');
    if (wine) return { ...common, ...wine.env, WINEPATH: path };
    const { SystemRoot, ComSpec, PATHEXT } = process.env;
    // These lead to the machine's own Git for Windows, or to its user's files.
    const folders = ['ProgramFiles', 'ProgramW6432', 'ProgramFiles(x86)', 'LOCALAPPDATA', 'USERPROFILE', 'TEMP', 'TMP'];
    const redirected = Object.fromEntries(folders.map((name) => [name, this.base]));
    return { ...common, ...redirected, SystemRoot, ComSpec, PATHEXT, PATH: `${path};${SystemRoot}\\system32` };
  }
}

export function sandbox(justfile, files = {}) {
  return new Sandbox().write({ justfile, ...files });
}

/** The result of a successful run. */
export function ok(stdout, stderr = '') {
  return { status: 0, stdout, stderr };
}
