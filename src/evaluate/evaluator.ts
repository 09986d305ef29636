import type { CallContext } from '../builtins/context.js';
import { type Argument, builtinArgument, callBuiltin } from '../builtins/table.js';
import { tooLong } from '../diagnostics/bounded-text.js';
import { JrError, placed } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { trimStart } from '../diagnostics/text.js';
import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { workingDirectoryOf } from '../model/queries.js';
import { shellOf } from '../model/settings.js';
import { joined, showValue, type Value } from '../model/value.js';
import type { Backtick, Call, Expression, FunctionNode, Line, Name } from '../syntax/ast.js';
import { type Environment, HOST } from '../system/platform.js';
import type { Destination, Owner } from '../system/process/command.js';
import { shellCall, takesCommandName } from '../system/process/interpreters.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { withTypedArguments } from '../system/process/typed-arguments.js';
import { capture } from './capture.js';
import { childEnvironment, type Exports, exportsOf, overrideExports } from './environment.js';
import { evaluate, evaluateAll, type Surroundings } from './expression.js';
import { withinLimits } from './operators.js';
import { Scope } from './scope.js';

/** A module whose `.env` has been read and whose variables have values, or are getting them. */
export interface LiveModule {
  readonly config: Config;
  readonly root: Module;
  readonly module: Module;
  readonly dotenv: ReadonlyMap<string, string>;
  /** The names in `.env` for which an inherited variable has the last word. */
  readonly overriddenDotenv: readonly string[];
  readonly scope: Scope;
}

/** The recipe on whose behalf an expression is evaluated. */
export interface Caller {
  readonly recipeName: string;
  readonly isDependency: boolean;
  /** Groups its processes for the supervisor. */
  readonly owner: Owner;
  readonly stderr: Destination;
  /** From `[env]` attributes, which outrank every other export. */
  readonly env?: ReadonlyMap<string, string>;
  readonly addedVariables?: ReadonlyMap<string, string>;
  /** Under `--quote-arguments`, what a person has typed for the recipe's parameters. */
  readonly typedWords: readonly string[];
}

/** Whether the runtime has refused to make a string so long. The first wording is Node's, and the second Bun's. */
function isStringOverflow(error: unknown): boolean {
  return error instanceof RangeError && /^Invalid string length|^Out of memory/.test(error.message);
}

/** Evaluates expressions at run time, when backticks and functions are allowed. */
export class Evaluator implements Surroundings {
  readonly lists: boolean;

  constructor(
    readonly live: LiveModule,
    readonly scope: Scope,
    private readonly supervisor: Supervisor,
    private readonly caller?: Caller,
    private readonly depth: number = 0,
  ) {
    this.lists = live.module.settings.lists;
  }

  value(expression: Expression): Promise<Value> {
    return evaluate(expression, this);
  }

  /** The text of each fragment of a recipe line. A line that continues another loses its indentation. */
  async fragments(line: Line, continued: boolean = false): Promise<readonly string[]> {
    const texts: string[] = [];
    for (const [index, fragment] of line.fragments.entries()) {
      if (typeof fragment !== 'string') texts.push(joined(await this.value(fragment)));
      else texts.push((continued && index === 0 ? trimStart(fragment) : fragment).replaceAll('{{{{', '{{'));
    }
    return withinLimits(texts, line);
  }

  /** What a process started from here gets. The innermost scope is still being filled, so it exports nothing yet. */
  exports(): Exports {
    const exports = exportsOf(this.live.module, this.live.dotenv, this.scope.parent);
    // A function's body belongs to the module, and sees nothing of the recipe that calls it.
    if (this.depth === 0 && this.caller?.env) overrideExports(exports, this.caller.env, HOST);
    return exports;
  }

  /** The whole environment of a process that starts in `cwd`. */
  childEnvironment(cwd: string): Environment {
    const exports = this.exports();
    for (const [name, value] of this.caller?.addedVariables ?? []) exports.set(name, value);
    return childEnvironment(exports, cwd);
  }

  /** Adds to `env` what a call of jr in the command needs to know. */
  environmentFor(command: string, env: Environment): Environment {
    return this.live.config.quotesArguments ? withTypedArguments(env, command, this.caller?.typedWords ?? []) : env;
  }

  variable(name: Name): Value {
    return this.scope.lookup(name.text);
  }

  async backtick({ command, indented, span }: Backtick): Promise<Value> {
    if (this.live.config.dryRun) return [`\`${command}\``];
    try {
      return [await this.shellOutput('backtick', indented ? command.replaceAll('\r\n', '\n') : command, undefined)];
    } catch (error) {
      throw placed(error, span);
    }
  }

  async call({ name, args }: Call): Promise<Value> {
    const defined = this.live.module.functions.get(name.text);
    if (defined) return this.callDefined(defined, await evaluateAll(args, this));
    try {
      const given: Argument[] = [];
      for (const argument of args) given.push(builtinArgument(name.text, given.length, await this.value(argument)));
      return withinLimits(await callBuiltin(name.text, this.callContext(name), given), name);
    } catch (error) {
      if (isStringOverflow(error)) throw placed(tooLong(), name);
      // However the function itself fails, even `shell()`, the exit code is 1. An argument's error has its place already.
      const isOwn = error instanceof JrError && !error.at && error.kind !== 'stopped';
      throw isOwn ? error.with({ at: name, exitCode: 1 }) : error;
    }
  }

  private callDefined({ name, parameters, body }: FunctionNode, values: readonly Value[]): Promise<Value> {
    if (this.depth === LIMITS.callDepth)
      throw new JrError(`calls to function \`${name.text}\` nest more than ${LIMITS.callDepth} deep`, { at: name });
    const scope = new Scope(this.live.scope);
    for (const [index, parameter] of parameters.entries()) scope.bind(parameter.text, values[index]!, false);
    return new Evaluator(this.live, scope, this.supervisor, this.caller, this.depth + 1).value(body);
  }

  private callContext(name: Name): CallContext {
    const { config, root, module, dotenv } = this.live;
    return {
      config,
      root,
      module,
      dotenv,
      sourceFile: name.source.path,
      workingDirectory: workingDirectoryOf(module),
      recipeName: this.caller?.recipeName,
      isDependency: this.caller?.isDependency ?? false,
      shell: async (command, args) =>
        config.dryRun
          ? `shell(${[command, ...args].map((text) => showValue([text])).join(', ')})`
          : this.shellOutput('shell command', command, args),
    };
  }

  private shellOutput(subject: string, command: string, args: readonly string[] | undefined): Promise<string> {
    const { config, module } = this.live;
    const shell = shellOf(module.settings, config, HOST);
    const cwd = workingDirectoryOf(module);
    const rest = args === undefined ? [] : takesCommandName(shell.program) ? [command, ...args] : args;
    const stderr = config.quiet ? 'ignore' : (this.caller?.stderr ?? 'inherit');
    const env = this.environmentFor(command, this.childEnvironment(cwd));
    return capture(
      subject,
      { ...shellCall(shell, command, rest), cwd, env, stderr },
      this.supervisor,
      LIMITS.builtLength,
      this.caller?.owner,
    );
  }
}
