import { now, strftime } from '../../builtins/datetime.js';
import { JrError, placed } from '../../diagnostics/error.js';
import { childVariable } from '../../evaluate/environment.js';
import { type Caller, Evaluator, type LiveModule } from '../../evaluate/evaluator.js';
import { Scope } from '../../evaluate/scope.js';
import type { Config } from '../../model/config.js';
import type { Extensions, Parameter, Recipe } from '../../model/justfile.js';
import { usualDirectoryOf, workingDirectoryOf } from '../../model/queries.js';
import { joined, single, type Value } from '../../model/value.js';
import type { Attribute } from '../../syntax/ast.js';
import { attributeOf, attributesOf, hasAttribute } from '../../syntax/attribute-table.js';
import { joinPath } from '../../system/files/paths.js';
import { isTerminal, STDERR, STDOUT, type Stream, writeTo } from '../../system/output.js';
import type { Environment } from '../../system/platform.js';
import type { Exit } from '../../system/process/api.js';
import {
  type Call,
  type Command,
  type Consumer,
  type Destination,
  newOwner,
  type Owner,
} from '../../system/process/command.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { commandColorCode, type Paint, painter, type Sgr, SGR } from '../../system/style.js';
import { hasValuePieces, type Invocation } from '../invoke/arguments.js';
import { bindParameters, positionalValues } from '../invoke/parameters.js';
import { noteSecrets, noteSecretsInScope } from '../invoke/secrets.js';
import { typedWordsOf } from '../invoke/typed.js';
import type { Channel } from '../output/channel.js';
import { SecretFilter } from '../output/secret-filter.js';
import type { Progress } from './progress.js';

/** The variables by which programs are told to use colour though they write to a pipe. */
const FORCE_COLOR: Environment = { FORCE_COLOR: '1', CLICOLOR_FORCE: '1', CARGO_TERM_COLOR: 'always', PY_COLORS: '1' };

type Mutable<T> = { -readonly [Field in keyof T]: T[Field] };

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
  /** The recipe's module, with the values of `jr:dotenv` added once the job is bound. */
  readonly live: Mutable<LiveModule>;
  readonly owner: Mutable<Owner>;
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
  /** The files that `jr:dotenv` names, whether or not they exist. */
  dotenvPaths: readonly string[] = [];
  /** The reason that was given to `stop`. */
  stopReason: JrError | undefined;

  private readonly env = new Map<string, string>();
  private readonly caller: Caller;
  private readonly parameters: Scope;
  private directory: Promise<string> | undefined;
  private evaluated: Promise<Extensions> | undefined;
  private environment: Environment | undefined;
  /** Hides secrets in the errors of the job's backticks. */
  private readonly backtickFilter: SecretFilter | undefined;

  constructor(
    readonly invocation: Invocation,
    module: LiveModule,
    readonly supervisor: Supervisor,
    readonly channel: Channel,
    isDependency: boolean,
    /** The job's name in the lines that jr prints. */
    readonly label: string = invocation.recipe.path,
  ) {
    this.recipe = invocation.recipe;
    this.config = module.config;
    const live = (this.live = { ...module });
    this.owner = newOwner(label, this.recipe.extensions.grace);
    this.backtickFilter = this.filterFor(STDERR, channel.stderr, false);
    const caller = {
      recipeName: this.recipe.name,
      isDependency,
      owner: this.owner,
      stderr: this.backtickFilter?.take ?? channel.stderr,
      typedWords: invocation.typed ? typedWordsOf(invocation) : [],
    };
    this.caller = { ...caller, env: this.env, addedVariables: this.addedVariables };
    this.parameters = new Scope(live.scope);
    this.headerEvaluator = new Evaluator(live, new Scope(this.parameters), supervisor, caller);
    this.evaluator = new Evaluator(live, new Scope(this.parameters), supervisor, this.caller);
  }

  /** Loads the files of `jr:dotenv`, and evaluates `[env]` and then the parameters. */
  async bind(): Promise<void> {
    const { dotenv, secrets } = this.recipe.extensions;
    const values = new Map<Parameter, Value>();
    if (hasValuePieces(this.invocation))
      new (await import('../invoke/value-pieces.js')).ValuePieces(this.invocation, this.evaluator).checkBeforeUse();
    try {
      if (dotenv.length > 0 && !this.config.dotenv.noDotenv) {
        const evaluator = new Evaluator(this.live, new Scope(this.live.scope), this.supervisor, this.caller);
        await (await import('./recipe-dotenv.js')).loadRecipeDotenv(this, evaluator, values);
      }
      await this.bindWith(values);
    } finally {
      if (secrets.length > 0) {
        noteSecrets(secrets, [...this.live.dotenv, ...this.env]);
        noteSecretsInScope(secrets, this.parameters);
      }
    }
  }

  /** The recipe's extensions, with each `{{…}}` in their values evaluated. */
  extensions(): Promise<Extensions> {
    const { extensions } = this.recipe;
    const evaluate = async (): Promise<Extensions> => {
      const evaluated = await (await import('./templates.js')).evaluateExtensions(this);
      this.owner.grace = evaluated.grace;
      return evaluated;
    };
    return (this.evaluated ??= extensions.templates.size > 0 ? evaluate() : Promise.resolve(extensions));
  }

  private async bindWith(values: Map<Parameter, Value>): Promise<void> {
    const evaluator = new Evaluator(this.live, this.parameters, this.supervisor, this.caller);
    for (const attribute of attributesOf(this.recipe.node, 'env')) {
      const name = await attributeString(attribute, evaluator);
      const value = await evaluator.value(attribute.args[1]!);
      if (value.length > 0) this.env.set(name, joined(value));
    }
    await bindParameters(this.invocation, evaluator, values);
    this.args = positionalValues(this.recipe, values);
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

  /** The command that makes the call in the job's directory and environment. `text` is what the shell is to read. */
  async commandFor(call: Call, text: string): Promise<Omit<Command, 'stdout' | 'stderr'>> {
    const cwd = await this.workingDirectory();
    return {
      ...call,
      cwd,
      env: this.evaluator.environmentFor(text, (this.environment ??= this.buildEnvironment(cwd))),
    };
  }

  async spawn(call: Call, text: string, isMuted: boolean = false): Promise<Exit> {
    const started = await this.commandFor(call, text);
    this.startedIn = started.cwd;
    const filters = [this.backtickFilter];
    const isRead = (await this.evaluated)?.service?.readiness?.kind === 'line';
    const destinationOf = (stream: Stream, own: Destination): Destination => {
      const destination = isMuted ? 'ignore' : own;
      const tapped = this.outputTap?.tap(stream, destination) ?? destination;
      filters.push(this.filterFor(stream, tapped, isRead));
      return filters.at(-1)?.take ?? tapped;
    };
    const { stdout, stderr } = this.channel;
    const command = { ...started, stdout: destinationOf(STDOUT, stdout), stderr: destinationOf(STDERR, stderr) };
    const running = this.supervisor.run(this.adaptCommand?.(command) ?? command, this.owner);
    const exit = await this.blame(running).finally(() => filters.forEach((filter) => filter?.flush()));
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
    this.stopReason ??= reason;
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

  /**
   * Output that goes straight to jr's own streams is not filtered, so that the command keeps its terminal.
   * `isRead` says that it passes through jr all the same, as for a `line:` probe.
   */
  private filterFor(stream: Stream, destination: Destination, isRead: boolean): SecretFilter | undefined {
    if (this.recipe.extensions.secrets.length === 0 || (typeof destination === 'string' && !isRead)) return undefined;
    return new SecretFilter((chunk) => writeTo(destination, stream, chunk));
  }

  private buildEnvironment(cwd: string): Environment {
    const env = this.evaluator.childEnvironment(cwd);
    return this.forcesColor ? { ...FORCE_COLOR, ...env } : env;
  }
}
