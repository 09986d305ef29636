// Follows a value of `jr:each` through an expression, so that a file's name stays text in whatever is made from it.
import { JrError, unlessFaulty } from '../../diagnostics/error.js';
import { printable } from '../../diagnostics/text.js';
import type { Evaluator } from '../../evaluate/evaluator.js';
import { expressionsOf, isCommand, partsOf, variablesIn } from '../../evaluate/references.js';
import { parameterIndexOf } from '../../model/queries.js';
import { joined } from '../../model/value.js';
import { type Call, childrenOf, type Expression } from '../../syntax/ast.js';
import { type Invocation, isPlainWord, type Piece } from './arguments.js';

/** These functions may make several words of one, or quote in a way of their own. */
const UNSURE_FUNCTIONS = ['append', 'join_list', 'prepend', 'show', 'split', 'style'];

function untyped(text: string): Piece {
  return { text, isTyped: false };
}

function textOf(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join('');
}

export class ValuePieces {
  /** For each parameter that holds some of the value, a piece that it is made from. */
  private readonly holders = new Map<string, Piece>();

  constructor(
    private readonly invocation: Invocation,
    private readonly evaluator: Evaluator,
  ) {
    const { recipe, args, typed = [] } = invocation;
    for (const [index, { name, default: fallback }] of recipe.parameters.entries()) {
      const usesDefault = fallback !== undefined && args[index]!.length === 0;
      const piece = usesDefault ? this.sourceOf(fallback) : typed[index]?.find(({ from }) => from);
      if (piece) this.holders.set(name, piece);
    }
  }

  /** `text` is the expression's value. Returns undefined if the expression does not use the value of `jr:each`. */
  async of(expression: Expression, text: string): Promise<Piece[] | undefined> {
    if (!this.sourceOf(expression)) return undefined;
    // The parts are evaluated a second time here, which must not run a command again.
    const runsCommand = this.partsIn(expression).some(isCommand);
    if (runsCommand && expression.kind === 'call' && this.isBuiltin(expression, 'quote'))
      return [{ ...this.sourceOf(expression)!, text, isQuoted: true }];
    const pieces = runsCommand ? undefined : await unlessFaulty(this.piecesOf(expression));
    if (pieces && textOf(pieces) === text) return pieces;
    return [this.unsure(text, expression, runsCommand ? 'a command' : 'an expression that jr cannot follow')];
  }

  /** Throws if no command can be given the value, or if it is a part of the text that `shell()` runs. */
  checkBeforeUse(): void {
    const { recipe } = this.invocation;
    // A listing holds each byte that is not UTF-8 as a lone surrogate.
    if (/\p{Surrogate}/u.test(recipe.value?.text ?? ''))
      throw new JrError(`cannot run recipe \`${recipe.path}\`, because the file's name is not valid UTF-8`, {
        kind: 'bad-call',
        help: 'rename the file, or exclude it from `jr:each` with `!`',
      });
    const isShell = (part: Expression): part is Call => part.kind === 'call' && isCommand(part);
    for (const call of partsOf(expressionsOf(recipe), recipe.module).filter((part) => part.kind === 'call')) {
      const defined = recipe.module.functions.get(call.name.text);
      // A function of the user's may put any of its arguments into a command.
      const mayRun = defined ? partsOf([defined.body], recipe.module).some(isShell) : isShell(call);
      const commands = !mayRun ? [] : defined ? call.args : call.args.slice(0, 1);
      const source = commands.map((command) => this.unquotedSourceOf(command)).find(Boolean);
      if (!source || isPlainWord(source.text)) continue;
      throw new JrError(
        `cannot keep \`${printable(source.text)}\` as one word, ` +
          `because \`${call.name.text}()\` runs the value as part of a command`,
        {
          at: call.name,
          kind: 'bad-call',
          help: 'pass the value as a separate argument, as in `shell(\'wc -l "$1"\', file)`',
        },
      );
    }
  }

  private sourceOf(expression: Expression): Piece | undefined {
    // The body of a user's function cannot see the recipe's parameters.
    return variablesIn(expression, new Map())
      .map(({ text }) => this.holders.get(text))
      .find(Boolean);
  }

  private unquotedSourceOf(expression: Expression): Piece | undefined {
    if (expression.kind === 'variable') return this.sourceOf(expression);
    if (expression.kind === 'call' && this.isBuiltin(expression, 'quote')) return undefined;
    return childrenOf(expression)
      .map((child) => child && this.unquotedSourceOf(child))
      .find(Boolean);
  }

  private isBuiltin({ name }: Call, ...names: string[]): boolean {
    return names.includes(name.text) && !this.invocation.recipe.module.functions.has(name.text);
  }

  /** The default of a parameter that was given nothing, if the expression is that parameter. */
  private defaultOf(expression: Expression): Expression | undefined {
    const { recipe, args } = this.invocation;
    const index = parameterIndexOf(expression, recipe);
    const fallback = args[index]?.length === 0 && this.sourceOf(expression) && recipe.parameters[index]!.default;
    if (!fallback || expression.kind !== 'variable') return undefined;
    // A default sees only the parameters before it. In any other, the name means a variable of the module.
    const isInEarlierDefault = recipe.parameters
      .slice(0, index + 1)
      .some((each) => each.default && variablesIn(each.default, new Map()).includes(expression.name));
    return isInEarlierDefault ? undefined : fallback;
  }

  /** The parts of the expression, and of the defaults through which the value comes into it. */
  private partsIn(expression: Expression): Expression[] {
    const parts = partsOf([expression], this.invocation.recipe.module);
    const defaults = parts.flatMap((part) => this.defaultOf(part) ?? []);
    return [...parts, ...defaults.flatMap((each) => this.partsIn(each))];
  }

  /** A result that is made from plain words goes into the command as it does in just. */
  private unsure(text: string, expression: Expression, madeBy: string): Piece {
    const source = this.sourceOf(expression)!;
    return isPlainWord(source.text) ? untyped(text) : { text, isTyped: true, from: source.from!, madeBy };
  }

  private async piecesOf(expression: Expression): Promise<Piece[]> {
    const text = joined(await this.evaluator.value(expression));
    if (!this.sourceOf(expression)) return [untyped(text)];
    const inTurn = async (parts: readonly (Expression | undefined)[], between: readonly string[]): Promise<Piece[]> => {
      const pieces: Piece[] = [];
      for (const [index, part] of parts.entries())
        pieces.push(...(part ? await this.piecesOf(part) : []), untyped(between[index] ?? ''));
      return pieces;
    };
    switch (expression.kind) {
      case 'variable': {
        const { recipe, typed } = this.invocation;
        const fallback = this.defaultOf(expression);
        return fallback ? this.piecesOf(fallback) : [...(typed?.[parameterIndexOf(expression, recipe)] ?? [])];
      }
      case 'group':
        return this.piecesOf(expression.inner);
      case 'chain':
        return inTurn(
          expression.operands,
          expression.operators.map(({ kind }) => ({ '+': '', '/': '/', '++': ' ' })[kind]),
        );
      case 'format':
        return inTurn(
          [undefined, ...expression.interpolations],
          expression.pieces.map(({ value }) => value),
        );
      case 'list':
        return inTurn(
          expression.elements,
          expression.elements.slice(1).map(() => ' '),
        );
      case 'conditional':
        return this.chosenAmong([...expression.branches.map(({ result }) => result), expression.otherwise], text);
      case 'logical':
        return this.chosenAmong(expression.operands, text);
      case 'call':
        return [await this.resultOf(expression, text)];
      default:
        return [untyped(text)];
    }
  }

  /** If two results have the same text, the one with the value wins, since that is the safer reading. */
  private async chosenAmong(results: readonly (Expression | undefined)[], text: string): Promise<Piece[]> {
    for (const result of results.filter((each) => each !== undefined).filter((each) => this.sourceOf(each))) {
      const pieces = await unlessFaulty(this.piecesOf(result));
      if (pieces && textOf(pieces) === text) return pieces;
    }
    return [untyped(text)];
  }

  /** What a function makes of a name is a name too, and so one word. */
  private async resultOf(call: Call, text: string): Promise<Piece> {
    const { name, args } = call;
    if (this.isBuiltin(call, 'read')) return untyped(text);
    const given: Piece[] = [];
    for (const argument of args) given.push(...(await this.piecesOf(argument)).filter(({ from }) => from));
    const from = given[0]?.from;
    if (!from) return untyped(text);
    if (this.isBuiltin(call, 'quote')) return { text, isTyped: true, from, isQuoted: true };
    const isUnsure =
      this.invocation.recipe.module.functions.has(name.text) ||
      UNSURE_FUNCTIONS.includes(name.text) ||
      given.some(({ isQuoted, madeBy }) => isQuoted || madeBy);
    if (isUnsure) return this.unsure(text, call, `\`${name.text}()\``);
    // The author has put in whatever is not plain, as in `replace(target, "-", " ")`.
    const isAuthors = !isPlainWord(text) && given.every((piece) => isPlainWord(piece.text));
    return isAuthors ? untyped(text) : { text, isTyped: true, from };
  }
}
