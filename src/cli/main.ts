import { exit, finishAndExit } from '../system/exit.js';
import { print, reserveOutput } from '../system/output.js';
import { invokedAs, programName, setEntryScript } from '../system/runtime.js';
import { disableDebuggerSignal } from '../system/process/signals.js';
import { JR_VERSION, JUST_VERSION } from '../system/versions.js';
import * as inspect from './commands/inspect.js';
import { parseFlags } from './flags.js';
import { markNested, withInherited } from './nested.js';
import type { CommandName } from './option-table.js';
import { report, type ReportConfig } from './report.js';
import { rejectUnusedArguments, type Request, requestOf } from './request.js';

// bin/jr.js loads the other parts through this.
export { withUsualFlags } from '../system/engine-tuning.js';

type Handler = (request: Request) => Promise<void>;

/** What an everyday run does not need is loaded on first use. */
const HANDLERS: Readonly<Record<CommandName, Handler>> = {
  changelog: async () => (await import('./commands/texts.js')).changelog(),
  choose: async (request) => (await import('./commands/choose.js')).choose(request),
  clean: async (request) => (await import('./commands/clean.js')).clean(request),
  command: async (request) => (await import('./commands/command.js')).command(request),
  complete: async (request) => (await import('./completion/complete.js')).complete(request),
  completions: async (request) => (await import('./commands/texts.js')).completions(request),
  dump: async (request) => (await import('./commands/dump.js')).dump(request),
  edit: async (request) => (await import('./commands/edit.js')).edit(request),
  evaluate: async (request) => (await import('./commands/evaluate.js')).evaluate(request),
  fmt: async (request) => (await import('./commands/format.js')).format(request),
  groups: inspect.groups,
  init: async (request) => (await import('./commands/edit.js')).init(request),
  json: async (request) => (await import('./commands/dump.js')).dump(request),
  lint: async (request) => (await import('./commands/lint.js')).lint(request),
  list: async (request) =>
    request.flags.has('json') ? (await import('./commands/list-all.js')).listAsJson(request) : inspect.list(request),
  'list-all': async (request) => (await import('./commands/list-all.js')).listAll(request),
  lsp: async (request) => (await import('./commands/lsp.js')).lsp(request),
  man: async () => print((await import('./man-page.js')).manPage()),
  show: inspect.show,
  summary: inspect.summary,
  tree: async (request) => (await import('./commands/tree.js')).tree(request),
  usage: inspect.usage,
  variables: inspect.variables,
};

/** Justfiles and editor plug-ins that reach jr as `just` parse the whole output. */
function versionText(): string {
  return invokedAs() === 'just' ? `just ${JUST_VERSION}\n` : `jr ${JR_VERSION} (matches just ${JUST_VERSION})\n`;
}

const run: Handler = async (request) => (await import('./commands/run.js')).run(request);

/** The shell that asks by just's protocol. jr's own scripts ask with `--complete`, whatever the environment holds. */
function completingShell(argv: readonly string[]): string | undefined {
  const shell = process.env['JUST_COMPLETE'];
  return shell === '' || shell === '0' || argv[0] === '--complete' ? undefined : shell;
}

/** This look at the words is for a command line that has a mistake in its flags. */
function asksForJsonOnOutput(argv: readonly string[]): boolean {
  return argv.some(
    (word, index) => word === '--report-json=-' || (word === '--report-json' && argv[index + 1] === '-'),
  );
}

async function main(argv: readonly string[]): Promise<number> {
  let reporting: ReportConfig = { color: 'auto', quiet: false };
  let reportFile = asksForJsonOnOutput(argv) ? '-' : undefined;
  try {
    const shell = completingShell(argv);
    if (shell !== undefined) {
      print(await (await import('./completion/protocol/reply.js')).reply(shell, argv, process.env));
      return 0;
    }
    const flags = parseFlags(argv, process.env);
    if (flags.has('help')) await (await import('./commands/help.js')).help(flags);
    else if (flags.has('version')) print(versionText());
    else {
      reportFile = flags.commands.every((command) => command === 'choose') ? flags.value('report-json') : undefined;
      if (reportFile === '-') reserveOutput();
      const request = requestOf(flags);
      rejectUnusedArguments(request);
      reporting = request.config;
      markNested(flags);
      await (request.command ? HANDLERS[request.command] : run)(await withInherited(request));
    }
    return 0;
  } catch (error) {
    const exitCode = report(error, reporting);
    if (reportFile !== undefined) (await import('./commands/reported.js')).reportEarlyFailure(error, reportFile);
    return exitCode;
  }
}

/** Editors start a language server by its name alone. */
function argumentsOfCall(): string[] {
  const argv = process.argv.slice(2);
  const isServer = ['just-lsp', 'jr-lsp'].includes(programName() ?? '');
  return isServer && !argv.includes('--lsp') ? ['--lsp', ...argv] : argv;
}

/** Runs jr and exits. The npm package's `bin/jr.js` says where it is. */
export function start(entryScript?: string): void {
  disableDebuggerSignal();
  setEntryScript(entryScript);
  // A failure inside an event handler, such as a full disk under a recipe's output, has no caller to go to.
  process.on('uncaughtException', (error) => exit(report(error, { color: 'auto', quiet: false })));
  void main(argumentsOfCall()).then(finishAndExit);
}
