import fc from 'fast-check';
import { generateProject } from '../../scripts/compare/generate.js';

const PIECES = [
  'a',
  'x',
  'f',
  ' ',
  '\t',
  '\n',
  '\r\n',
  '\n  ',
  ':',
  ':=',
  '=',
  '::',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '{{',
  '}}',
  '"',
  "'",
  '"""',
  '`',
  '\\',
  '\\u{',
  '#',
  '@',
  '*',
  '+',
  '$',
  '&&',
  '!',
  '?',
  ',',
  '/',
  'if ',
  ' else ',
  'set ',
  'mod ',
  'alias ',
  'arg',
  'assert',
];

export const tokenSoup = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 25, size: 'max' })
  .map((pieces) => pieces.join(''));

/** Justfiles, of which some are damaged. */
export const generated = fc.nat().map((seed) => generateProject(seed).files.justfile);

export const anyText = fc.oneof(fc.string({ unit: 'binary' }), tokenSoup, tokenSoup, generated);
