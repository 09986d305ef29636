import type { Span } from '../diagnostics/source.js';

export type Punctuation =
  | '!'
  | '!='
  | '!~'
  | '$'
  | '&&'
  | '('
  | ')'
  | '*'
  | '+'
  | '++'
  | ','
  | '/'
  | ':'
  | '::'
  | ':='
  | '='
  | '=='
  | '=~'
  | '?'
  | '@'
  | '['
  | ']'
  | '{'
  | '}'
  | '||'
  | '{{'
  | '}}';

export type TokenKind =
  | Punctuation
  | 'name'
  | 'string'
  | 'backtick'
  /** The pieces of a format string: up to its first `{{`, between a `}}` and a `{{`, and after its last `}}`. */
  | 'format-start'
  | 'format-middle'
  | 'format-end'
  /** Literal text in a recipe line. */
  | 'text'
  | 'comment'
  | 'indent'
  | 'dedent'
  | 'eol'
  | 'eof'
  | 'bom';

export interface Token extends Span {
  readonly kind: TokenKind;
}

const DESCRIPTIONS: Partial<Record<TokenKind, string>> = {
  name: 'a name',
  string: 'a string',
  backtick: 'a backtick',
  'format-start': 'a format string',
  'format-middle': "'}}'",
  'format-end': "'}}'",
  text: 'recipe text',
  comment: 'a comment',
  indent: 'an indented line',
  dedent: 'the end of the recipe',
  eol: 'the end of the line',
  eof: 'the end of the file',
  bom: 'a byte order mark',
};

export function describeToken(kind: TokenKind): string {
  return DESCRIPTIONS[kind] ?? `'${kind}'`;
}

export function isName(text: string): boolean {
  return /^[A-Za-z_][\w-]*$/.test(text);
}
