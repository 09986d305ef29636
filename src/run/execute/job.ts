import { now, strftime } from '../../builtins/datetime.js';
import { JrError, placed } from '../../diagnostics/error.js';
import { childVariable } from '../../evaluate/environment.js';
import { type Caller, Evaluator, type LiveModule } from '../../evaluate/evaluator.js';
import { Scope } from '../../evaluate/scope.js';
import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';
import { usualDirectoryOf, workingDirectoryOf } from '../../model/queries.js';
import { joined, single } from '../../model/value.js';
import type { Attribute } from '../../syntax/ast.js';
import { attributeOf, attributesOf, hasAttribute, textsOf } from '../../syntax/attribute-table.js';
import { joinPath } from '../../system/files/paths.js';
import { isTerminal, STDERR, STDOUT, type Stream } from '../../system/output.js';
import type { Environment } from '../../system/platform.js';
import type { Exit } from '../../system/process/api.js';
import type { Call, Command, Consumer, Destination, Owner } from '../../system/process/command.js';
import { interruption, signalExitCode, signalNumber } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { commandColorCode, type Paint, painter, type Sgr, SGR } from '../../system/style.js';
import type { Invocation } from '../invoke/arguments.js';
import { bindParameters } from '../invoke/parameters.js';
import type { Channel } from '../output/channel.js';
import type { Progress } from './progress.js';

/** The variables by which programs are told to use colour though they write to a pipe. */
const FORCE_COLOR: Environment = { FORCE_COLOR: '1', CLICOLOR_FORCE: '1', CARGO_TERM_COLOR: 'always', PY_COLORS: '1' };

let jobs = 0;

/** Sees the output of a job's commands on its way, as `jr:log` does. */
export interface OutputTap {
  tap(stream: Stream, destination: Destination): Consumer;
}

async function attributeString({ args, name, span }: Attribute, evaluator: Evaluator): Promise<string> {
  const value = await evaluator.value(args[0]!);
  try {
    return single(value, `an argument of the \`${name}\` attribute`);
  } catch (error) {
    throw placed(error, span);
  }
}

/** One run of one recipe, with its parameters bound. */
export class Job {
  readonly recipe: Recipe;
  readonly config: Config;
  /** Evaluates the prompt and the arguments of dependencies, which do not see `[env]`. */
  readonly headerEvaluator: Evaluator;
  readonly evaluator: Evaluator;
  /** The values of the parameters, as positional arguments. */
  args: readonly string[] = [];
  /** Whether a signal cut one of the job's commands short, even if the recipe went on. */
  wasInterrupted = false;
  /** Changes each command before it starts. */
  adaptCommand: ((command: Command) => Command) | undefined;
  outputTap: OutputTap | undefined;
  /** The directory in which the job's commands run. There is none until the first command starts. */
  startedIn: string | undefined;
  /** Variables of jr's own for the recipe's commands and backticks. No record or key includes them. */
  readonly addedVariables = new Map<string, string>();
  readonly progress: Progress = {};

  private readonly owner: Owner;
  private readonly env = new Map<string, string>();
  private readonly caller: Caller;
  private readonly parameters: Scope;
  private directory: Promise<string> | undefined;
  private environment: Environment | undefined;

  constructor(
    private readonly invocation: Invocation,
    readonly live: LiveModule,
    readonly supervisor: Supervisor,
    readonly channel: Channel,
    isDependency: boolean,
    /** The job's name in the lines that jr prints. */
    readonly label: string = invocation.recipe.path,
  ) {
    this.recipe = invocation.recipe;
    this.config = live.config;
    this.owner = { id: ++jobs, name: label, grace: this.recipe.extensions.grace };
    const caller = { recipeName: this.recipe.name, isDependency, owner: this.owner, stderr: channel.stderr };
    this.caller = { ...caller, env: this.env, addedVariables: this.addedVariables };
    this.parameters = new Scope(live.scope);
    this.headerEvaluator = new Evaluator(live, new Scope(this.parameters), supervisor, caller);
    this.evaluator = new Evaluator(live, new Scope(this.parameters), supervisor, this.caller);
  }

  /** Evaluates `[env]`, then the parameters. */
  async bind(): Promise<void> {
    const evaluator = new Evaluator(this.live, this.parameters, this.supervisor, this.caller);
    for (const attribute of attributesOf(this.recipe.node, 'env')) {
      const name = await attributeString(attribute, evaluator);
      const value = await evaluator.value(attribute.args[1]!);
      if (value.length > 0) this.env.set(name, joined(value));
    }
    this.args = await bindParameters(this.invocation, evaluator);
  }

  /** The arguments for `$1` and so on, or undefined if the recipe does not ask for positional arguments. */
  get positionalArguments(): readonly string[] | undefined {
    return this.recipe.module.settings['positional-arguments'] || hasAttribute(this.recipe.node, 'positional-arguments')
      ? this.args
      : undefined;
  }

  get paint(): Paint {
    return painter(this.config.color, STDERR);
  }

  /** Whether the job's commands are told to use colour, because their output reaches the terminal through jr. */
  get forcesColor(): boolean {
    const { output, color } = this.config;
    if ((output === 'interleaved' && !this.outputTap) || color === 'never') return false;
    const noColor = childVariable(this.evaluator.exports(), 'NO_COLOR');
    return !noColor && (color === 'always' || isTerminal(STDOUT));
  }

  /** The style of echoed lines. */
  get echoStyle(): Sgr {
    const { highlight, commandColor } = this.config;
    return !highlight ? '' : commandColor === undefined ? SGR.bold : `${SGR.bold};${commandColorCode(commandColor)}`;
  }

  workingDirectory(): Promise<string> {
    const { module, node } = this.recipe;
    const attribute = attributeOf(node, 'working-directory');
    return (this.directory ??= attribute
      ? attributeString(attribute, this.evaluator).then((path) => joinPath(workingDirectoryOf(module), path))
      : Promise.resolve(usualDirectoryOf(this.recipe, this.config.invocationDirectory)));
  }

  /** Returns a function that makes the `[12:00:00] ` before an echoed line, or undefined if there are no timestamps. */
  async clock(): Promise<(() => string) | undefined> {
    const attribute = attributeOf(this.recipe.node, 'timestamp');
    if (!attribute && !this.config.timestamp) return undefined;
    const format = attribute?.args[0] ? await attributeString(attribute, this.evaluator) : this.config.timestampFormat;
    return () => `[${this.paint(this.echoStyle, strftime(format, now('local')))}] `;
  }

  async spawn(call: Call, isMuted: boolean = false): Promise<Exit> {
    const cwd = (this.startedIn = await this.workingDirectory());
    const { stdout, stderr } = isMuted ? ({ stdout: 'ignore', stderr: 'ignore' } as const) : this.channel;
    const command: Command = {
      ...call,
      cwd,
      env: (this.environment ??= this.buildEnvironment(cwd)),
      stdout: this.outputTap?.tap(STDOUT, stdout) ?? stdout,
      stderr: this.outputTap?.tap(STDERR, stderr) ?? stderr,
    };
    const exit = await this.blame(this.supervisor.run(this.adaptCommand?.(command) ?? command, this.owner));
    this.supervisor.throwIfStopped();
    // On a busy machine, a command that Ctrl-C has killed may be seen to end before jr hears the signal itself.
    const wasKilled = exit.signal !== undefined && exit.signal !== 'SIGPIPE';
    this.wasInterrupted ||= wasKilled || this.supervisor.caught !== undefined;
    return exit;
  }

  /**
   * Frees the environment once the body has ended. A job is kept until the run ends, and the environment is most of its
   * size.
   */
  forgetEnvironment(): void {
    this.environment = undefined;
  }

  /** Ends this recipe's processes. The body then fails with `reason`, which must be of the kind `stopped`. */
  stop(reason: JrError): void {
    if (this.progress.began !== undefined) this.progress.error ??= reason;
    this.supervisor.stopOwner(this.owner, reason);
  }

  /** Makes the recipe the subject of an error such as "cannot start `sh`". */
  async blame<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof JrError) || error.kind === 'stopped') throw error;
      throw new JrError(`recipe \`${this.recipe.name}\` ${error.message}`, { help: error.help });
    }
  }

  /** Fails if the process did, or if a signal arrived meanwhile that the recipe does not `[continue]` after. */
  check({ code, signal }: Exit, line?: () => number, help?: string): void {
    const { name, node, module } = this.recipe;
    if (code !== 0) {
      const where = line ? ` on line ${line()}` : '';
      const silent =
        !hasAttribute(node, 'exit-message') &&
        (module.settings['no-exit-message'] || hasAttribute(node, 'no-exit-message'));
      if (signal !== undefined)
        throw new JrError(`recipe \`${name}\` was terminated${where} by signal ${signalNumber(signal)}`, {
          exitCode: signalExitCode(signal),
          silent,
        });
      throw new JrError(`recipe \`${name}\` failed${where} with exit code ${code}`, { exitCode: code, silent, help });
    }
    const { caught } = this.supervisor;
    if (!caught) return;
    const attribute = attributeOf(node, 'continue');
    const continued = !attribute ? [] : attribute.args.length === 0 ? ['SIGINT'] : textsOf(attribute);
    if (!continued.includes(caught)) throw interruption(caught);
    this.supervisor.forgive();
  }

  private buildEnvironment(cwd: string): Environment {
    const env = this.evaluator.childEnvironment(cwd);
    return this.forcesColor ? { ...FORCE_COLOR, ...env } : env;
  }
}
