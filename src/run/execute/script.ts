import { mkdirSync, writeFileSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { lineOf } from '../../diagnostics/source.js';
import { DEFAULT_SCRIPT_INTERPRETER } from '../../model/settings.js';
import type { Line } from '../../syntax/ast.js';
import { attributeOf, hasAttribute, textsOf } from '../../syntax/attribute-table.js';
import { isShebang } from '../../syntax/line.js';
import { userDirectory } from '../../system/files/directories.js';
import { joinPath } from '../../system/files/paths.js';
import { scriptDirectory, type TemporaryDirectory } from '../../system/files/temporary.js';
import { attempt, orUndefined } from '../../system/os-error.js';
import { HOST, type Os } from '../../system/platform.js';
import type { Call } from '../../system/process/command.js';
import {
  type Interpreter,
  needsCygpath,
  parseShebang,
  scriptExtension,
  scriptKeepsShebang,
  scriptNeedsByteOrderMark,
  shebangArguments,
} from '../../system/process/interpreters.js';
import { isExecutable } from '../../system/process/which.js';
import { SGR } from '../../system/style.js';
import { checkExit } from './exit.js';
import type { Job } from './job.js';
import { piecesOfLine, textsOfLines } from './pieces.js';
import type { CommandPiece } from './quoting.js';

export interface Script {
  readonly lines: readonly string[];
  readonly interpreter: Interpreter;
  /** Whether the interpreter comes from a `#!` line, and not from `[script]`. */
  readonly hasShebang: boolean;
  /** The value of the `[extension]` attribute. */
  readonly extension: string | undefined;
}

export async function evaluateLines(job: Job): Promise<string[]> {
  const lines: CommandPiece[][] = [];
  for (const line of job.recipe.node.body) lines.push(await piecesOfLine(job, line));
  return textsOfLines(lines, (unquoted) => {
    const { interpreter, hasShebang } = scriptOf(job, unquoted);
    return { ...interpreter, reads: 'script', hasShebang };
  });
}

export function scriptOf({ recipe: { name, node, module } }: Job, lines: readonly string[]): Script {
  const argumentsOf = (attribute: 'script' | 'extension'): string[] =>
    hasAttribute(node, attribute) ? textsOf(attributeOf(node, attribute)!) : [];
  const [extension] = argumentsOf('extension');
  if (hasAttribute(node, 'script') || !isShebang(node.body[0])) {
    const [program, ...args] = argumentsOf('script');
    const interpreter =
      program === undefined ? (module.settings['script-interpreter'] ?? DEFAULT_SCRIPT_INTERPRETER) : { program, args };
    return { lines, interpreter, hasShebang: false, extension };
  }
  const interpreter = parseShebang(lines[0]!);
  if (!interpreter) throw new JrError(`the shebang of recipe \`${name}\`, \`${lines[0]}\`, names no interpreter`);
  return { lines, interpreter, hasShebang: true, extension };
}

/** Pads the script so that each line keeps its number in the justfile, for the interpreter's error messages. */
export function scriptText({ lines, interpreter, hasShebang }: Script, body: readonly Line[], os: Os): string {
  const rows: string[] = [];
  let inShebang = hasShebang;
  for (const [index, line] of body.entries()) {
    inShebang &&= isShebang(line);
    if (inShebang && !scriptKeepsShebang(interpreter.program, os)) continue;
    for (const number = inShebang ? 0 : lineOf(line); rows.length < number - 1;) rows.push('');
    rows.push(lines[index]!);
  }
  return (scriptNeedsByteOrderMark(interpreter.program, os) ? '\uFEFF' : '') + rows.map((row) => `${row}\n`).join('');
}

function directoryFor({ config, recipe, live: { root, module } }: Job): TemporaryDirectory {
  const chosen = config.tempdir ?? module.settings.tempdir;
  if (chosen !== undefined)
    return attempt(`make a directory for the script of recipe \`${recipe.name}\` in \`${chosen}\``, () =>
      scriptDirectory(joinPath(root.directory, chosen)),
    );
  const runtime = userDirectory('runtime');
  const inRuntime = (parent: string): TemporaryDirectory => {
    orUndefined(() => mkdirSync(parent));
    return scriptDirectory(parent);
  };
  // After `su`, the runtime directory is often someone else's.
  return (runtime ? orUndefined(() => inRuntime(joinPath(runtime, 'just'))) : undefined) ?? scriptDirectory();
}

/** Where possible the system runs a shebang script directly, so that the process is named after the recipe. */
async function commandFor({ interpreter, hasShebang }: Script, path: string, job: Job): Promise<Call> {
  const { program, args } = interpreter;
  if (!hasShebang) return { program, args: [...args, path] };
  const cwd = await job.workingDirectory();
  if (needsCygpath(program, HOST)) {
    const { nativeInterpreter } = await import('../../system/process/cygpath.js');
    const native = await job.blame(nativeInterpreter(job.config.cygpath, interpreter, cwd));
    return { ...native, args: [...native.args, path] };
  }
  const located = joinPath(cwd, program);
  // The system does not search PATH for `#!bash`, and a script on a noexec mount is not executable.
  const isLocated = HOST !== 'windows' && isExecutable(located);
  if (isLocated && isExecutable(path)) return { program: path, args: [] };
  return { program: isLocated ? located : program, args: [...shebangArguments(interpreter, HOST), path] };
}

async function execute(job: Job, script: Script): Promise<void> {
  const { name, node } = job.recipe;
  const text = scriptText(script, node.body, HOST);
  if (job.config.verbosity > 1) job.channel.log(job.paint(SGR.blue, text));
  const doing = `write the script of recipe \`${name}\` to a temporary directory`;
  const directory = attempt(doing, () => directoryFor(job));
  try {
    const path = joinPath(directory.path, name + (script.extension ?? scriptExtension(script.interpreter.program)));
    attempt(doing, () => writeFileSync(path, text, { mode: script.hasShebang ? 0o700 : 0o600 }));
    const call = await commandFor(script, path, job);
    checkExit(job, await job.spawn({ ...call, args: [...call.args, ...(job.positionalArguments ?? [])] }, text));
  } finally {
    directory.remove();
  }
}

/**
 * Runs the body as one file, and returns its evaluated lines. `known` are those lines, if they have been evaluated
 * already.
 */
export async function runScript(job: Job, known?: readonly string[]): Promise<readonly string[]> {
  const { config, recipe, channel } = job;
  const clock = await job.clock();
  if (clock) channel.log(clock() + recipe.name);
  const lines = known ?? (await evaluateLines(job));
  if (!config.quiet && (config.dryRun || recipe.node.quiet))
    for (const line of lines) channel.log(job.paint(job.echoStyle, line));
  if (config.dryRun) return lines;
  await job.workingDirectory();
  const script = scriptOf(job, lines);
  const run = (): Promise<void> => execute(job, script);
  if (config.noCache || !hasAttribute(recipe.node, 'cache')) await run();
  else await (await import('./cache-attribute.js')).runCached(job, script, run);
  return lines;
}
