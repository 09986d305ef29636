// Node for Windows under Wine, in a prefix of its own that is made on first use.
import { spawn, spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fetchWindowsNode, provide, TOOLS_DIRECTORY } from '../../scripts/tools.js';

const NODE_VERSION = '20.20.0';
const PREFIX_NAME = 'wine-prefix';
const PREFIX = join(TOOLS_DIRECTORY, PREFIX_NAME);
const LOG = `${PREFIX}.log`;
/** EX_TEMPFAIL, on which `.ci/run` tries once more. */
const SERVER_DIED_EXIT_CODE = 75;

/** Debian's `wine` is a script that prints advice about 32-bit programs. */
const installed = (debian, other) => (existsSync(debian) ? debian : other);
const WINE = installed('/usr/lib/wine/wine64', 'wine');
const SERVER = installed('/usr/lib/wine/wineserver64', 'wineserver');

const ENVIRONMENT = {
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  USER: process.env.USER,
  LANG: 'C.UTF-8',
  WINEPREFIX: PREFIX,
  WINEDEBUG: '-all',
  // No .NET, no browser, and no entries in the desktop's menu.
  WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=',
};

/** Fails with what Wine said. That goes to a file, since Wine's services would hold a pipe open. */
function run(prefix, program, ...args) {
  const log = openSync(LOG, 'w');
  const env = { ...ENVIRONMENT, WINEPREFIX: prefix, WINEDEBUG: '-all,err+all' };
  const { status, signal, error } = spawnSync(program, args, { env, stdio: ['ignore', log, log] });
  closeSync(log);
  if (status === 0) return;
  const reason = error?.message ?? signal ?? `exit code ${status}`;
  throw new Error(`${program} ${args.join(' ')}: ${reason}\n${readFileSync(LOG, 'utf8')}`);
}

function fillPrefix(draft) {
  run(draft, WINE, 'wineboot', '-i');
  // Node refuses Windows 7, which is Wine's default.
  run(draft, WINE, 'reg', 'add', 'HKCU\\Software\\Wine', '/v', 'Version', '/d', 'win10', '/f');
  run(draft, SERVER, '--wait');
}

/** This is Wine's work alone, so a second try hides no fault of jr's. */
function providePrefix() {
  try {
    provide(PREFIX_NAME, fillPrefix);
  } catch (error) {
    console.warn(`Wine could not make its prefix, and gets one more try. ${error.message}`);
    provide(PREFIX_NAME, fillPrefix);
  }
}

/** How tests start a Windows program, if JR_WINE is set. */
export const wine = process.env.JR_WINE
  ? { program: WINE, node: fetchWindowsNode(NODE_VERSION), env: ENVIRONMENT }
  : undefined;

/** Starts a server that stays between programs, unless one is up already. */
export function startServer(prefix) {
  const env = { ...ENVIRONMENT, WINEPREFIX: prefix };
  const logPath = `${prefix}.server.log`;
  const log = openSync(logPath, 'w');
  spawnSync(SERVER, ['-p60'], { env, stdio: ['ignore', 'ignore', log] });
  closeSync(log);
  const waiter = spawn(SERVER, ['--wait'], { env, stdio: 'ignore' });
  return {
    hasEnded: () => waiter.exitCode !== null,
    log: () => readFileSync(logPath, 'utf8'),
    kill: (signal = '') => spawnSync(SERVER, [`-k${signal}`], { env, stdio: 'ignore' }),
  };
}

let server;

/** Vitest calls this once, before any test file. */
export function setup() {
  if (!wine) return;
  providePrefix();
  server = startServer(PREFIX);
  // This starts Wine's services away from any test's streams.
  run(PREFIX, WINE, 'cmd', '/c', 'exit');
}

/** When the server dies, every program in it hangs, so the failures say nothing about jr. */
export function teardown() {
  if (!server) return;
  if (process.exitCode && server.hasEnded()) {
    console.error(`Wine's server ended while the tests ran.\n${server.log()}`);
    process.exitCode = SERVER_DIED_EXIT_CODE;
  }
  server.kill();
}
