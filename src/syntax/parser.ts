import { errorAt, JrError } from '../diagnostics/error.js';
import { type Source, textOf } from '../diagnostics/source.js';
import { trim, trimEnd } from '../diagnostics/text.js';
import type { AssignmentNode, Ast, Attribute, CommentNode, Item, Name } from './ast.js';
import { ATTRIBUTES, hasAttribute } from './attribute-table.js';
import { Cursor } from './cursor.js';
import { parenthesizedHeaderHelp } from './hints.js';
import { withLayoutHelp } from './layout-help.js';
import { Lexer, tokenize } from './lexer.js';
import { NO_ATTRIBUTES, parseAttributes } from './parse-attributes.js';
import { parseExpression, parseString } from './parse-expression.js';
import { parseRecipe } from './parse-recipe.js';
import { parseSetting } from './parse-setting.js';
import { printExpression } from './print-expression.js';
import type { Token } from './token.js';

type DeclarationItem = Exclude<Item, { kind: 'recipe' | 'comment' }>;
type Bare<Node> = Node extends Item
  ? Omit<Node, 'span' | 'attributes' | 'blankLinesBefore' | 'trailingComment' | 'docComment'>
  : never;

/** Without `tokens`, they are read as the parser goes. */
export function parse(source: Source, tokens?: readonly Token[]): Ast {
  try {
    return tokens ? parseItems(source, new Cursor(tokens)) : parseStreaming(source);
  } catch (error) {
    throw withLayoutHelp(error);
  }
}

function parseStreaming(source: Source): Ast {
  try {
    const lexer = new Lexer(source, 0);
    return parseItems(source, new Cursor(lexer.tokens, lexer));
  } catch (error) {
    // just reads all the tokens first, so a mistake in any of them outranks one in the grammar.
    tokenize(source);
    throw error;
  }
}

/** justfile : BOM? (EOL | COMMENT eol | attributes (recipe | declaration eol))* EOF */
function parseItems(source: Source, cursor: Cursor): Ast {
  const items: Item[] = [];
  /** The comment on the line above, which may document what follows. */
  let above: CommentNode | undefined;
  cursor.accept('bom');
  for (;;) {
    const blankLinesBefore = skipBlankLines(cursor, items.at(-1));
    cursor.dropRead();
    if (blankLinesBefore > 0) above = undefined;
    if (cursor.at('eof')) return { source, items, broken: [], listFeatures: cursor.listFeatures };
    if (cursor.at('comment')) {
      const isShebang = cursor.next.start === 0 && source.text.startsWith('#!');
      const comment: CommentNode = {
        kind: 'comment',
        span: cursor.next,
        attributes: NO_ATTRIBUTES,
        blankLinesBefore,
        trailingComment: undefined,
        text: trimEnd(cursor.endOfLine()!),
      };
      items.push(comment);
      above = isShebang ? undefined : comment;
      continue;
    }
    const opening = cursor.next;
    const attributes = parseAttributes(cursor);
    checkItemStart(cursor, opening, attributes, items.at(-1));
    const declaration = parseDeclaration(cursor);
    const doc =
      (!declaration || declaration.kind === 'module') && !hasAttribute({ attributes }, 'doc') ? above : undefined;
    if (doc) items.pop();
    const prelude = {
      attributes,
      docComment: doc && trim(doc.text.slice(1)),
      blankLinesBefore: doc?.blankLinesBefore ?? blankLinesBefore,
    };
    if (declaration) checkAttributes(declaration, attributes);
    items.push(
      declaration
        ? { ...declaration, ...prelude, span: cursor.spanFrom(opening), trailingComment: cursor.endOfLine() }
        : parseRecipe(cursor, prelude, opening),
    );
    above = undefined;
  }
}

/** A recipe body has already consumed the blank lines that follow it, so those are found in the text. */
function skipBlankLines(cursor: Cursor, previous: Item | undefined): number {
  let blankLines = 0;
  while (cursor.accept('eol')) blankLines++;
  if (previous?.kind !== 'recipe' || previous.body.length === 0) return blankLines;
  return (
    blankLines +
    Number(cursor.peek(-1).kind === 'dedent' && cursor.peek(-2).kind === 'eol' && cursor.peek(-3).kind === 'eol')
  );
}

function checkItemStart(
  cursor: Cursor,
  opening: Token,
  attributes: readonly Attribute[],
  previous: Item | undefined,
): void {
  if (cursor.at('name') || cursor.at('@')) return;
  if (attributes.length > 0 && (cursor.at('eol') || cursor.at('comment'))) {
    throw errorAt(
      opening,
      'this attribute belongs to nothing',
      'put it directly above its item, with no blank line or comment in between',
    );
  }
  const indentationHelp =
    previous?.kind === 'recipe'
      ? "a recipe's body must start on the line after its name"
      : 'only the body of a recipe is indented';
  throw cursor.unexpected('a recipe, assignment or other item', cursor.at('indent') ? indentationHelp : undefined);
}

/**
 * Whether the token `ahead` of here assigns. just's earliest releases wrote `=`, which tutorials
 * still show; on a line with a `:` that is a parameter's default instead.
 */
function assignsAt(cursor: Cursor, ahead: number): boolean {
  const { kind } = cursor.peek(ahead);
  if (kind !== '=') return kind === ':=';
  for (let later = ahead + 1; !cursor.lineEndsAt(later); later++) if (cursor.peek(later).kind === ':') return false;
  return true;
}

/** Keywords are ordinary names unless the tokens after them leave no other reading. Undefined means a recipe. */
function parseDeclaration(cursor: Cursor): Bare<DeclarationItem> | undefined {
  if (cursor.at('@')) return undefined;
  const second = cursor.peek(1).kind;
  if (second === ':') return undefined;
  const third = cursor.peek(2).kind;
  const named = second === 'name';
  const keyword = textOf(cursor.next);
  switch (keyword) {
    case 'alias':
      if (named && assignsAt(cursor, 2)) return parseAlias(cursor);
      break;
    case 'eager':
    case 'export':
      if (named && assignsAt(cursor, 2)) return parseAssignment(cursor, keyword);
      break;
    case 'unexport':
      if (named && cursor.lineEndsAt(2)) return { kind: 'unexport', name: nameAfterKeyword(cursor) };
      break;
    case 'import':
      if (second === '?' || second === 'string' || (named && third === 'string')) return parseImport(cursor);
      break;
    case 'mod':
      if (
        second === '?' ||
        (named &&
          (cursor.lineEndsAt(2) || third === 'string' || (third === 'name' && cursor.peek(3).kind === 'string')))
      )
        return parseModule(cursor);
      break;
    case 'set':
      if (named && (third === ':=' || cursor.lineEndsAt(2))) return parseSetting(cursor);
      break;
  }
  if (second === '(') return parseFunction(cursor);
  return assignsAt(cursor, 1) ? parseAssignment(cursor, undefined) : undefined;
}

function nameAfterKeyword(cursor: Cursor): Name {
  cursor.advance();
  return cursor.name();
}

/** alias : 'alias' NAME ':=' path */
function parseAlias(cursor: Cursor): Bare<DeclarationItem> {
  const name = nameAfterKeyword(cursor);
  cursor.advance();
  return { kind: 'alias', name, target: cursor.path('a recipe or module') };
}

/** assignment : ('export' | 'eager')? NAME ':=' expression */
function parseAssignment(cursor: Cursor, modifier: AssignmentNode['modifier']): Bare<DeclarationItem> {
  const name = modifier ? nameAfterKeyword(cursor) : cursor.name();
  cursor.advance();
  return { kind: 'assignment', name, modifier, value: parseExpression(cursor) };
}

/** import : 'import' '?'? string */
function parseImport(cursor: Cursor): Bare<DeclarationItem> {
  cursor.advance();
  return { kind: 'import', optional: cursor.accept('?') !== undefined, path: parseString(cursor) };
}

/** module : 'mod' '?'? NAME string? */
function parseModule(cursor: Cursor): Bare<DeclarationItem> {
  cursor.advance();
  const optional = cursor.accept('?') !== undefined;
  const name = cursor.name("the module's name");
  const hasPath = cursor.at('string') || (cursor.at('name') && cursor.peek(1).kind === 'string');
  return { kind: 'module', name, optional, path: hasPath ? parseString(cursor) : undefined };
}

/** function : NAME '(' (NAME ','?)* ')' ':=' expression */
function parseFunction(cursor: Cursor): Bare<DeclarationItem> {
  const name = cursor.name();
  let parameters: Name[];
  try {
    cursor.advance();
    parameters = cursor.separated(')', () => cursor.name("a parameter's name"));
    cursor.expect(':=');
  } catch (error) {
    throw error instanceof JrError
      ? error.with({ help: parenthesizedHeaderHelp(name.source.lineAt(name.start)) })
      : error;
  }
  return { kind: 'function', name, parameters, body: parseExpression(cursor) };
}

function checkAttributes(item: Bare<DeclarationItem>, attributes: readonly Attribute[]): void {
  const invalid = attributes.find(
    ({ name }) => !ATTRIBUTES[name].platform && !ATTRIBUTES[name].alsoOn?.includes(item.kind),
  );
  if (!invalid) return;
  const [span, name] =
    item.kind === 'import' ? [item.path.span, printExpression(item.path)] : [item.name, item.name.text];
  throw errorAt(span, `${item.kind} \`${name}\` cannot have the attribute \`${invalid.name}\``);
}
