import { expect, test } from 'vitest';
import { errorAt } from '../../src/diagnostics/error.js';
import { renderError } from '../../src/diagnostics/render.js';
import { compareText, displayWidth } from '../../src/diagnostics/text.js';
import { source } from '../support/compile.js';

function rendered(text, marked, colored = false) {
  const start = text.indexOf(marked);
  return renderError(errorAt({ source: source(text), start, end: start + marked.length }, 'wrong', 'fix it'), colored);
}

test('the caret stands under the place, past tabs and wide characters', () => {
  expect(rendered('a:\r\n\t日本 {{oops}}\r\n', 'oops')).toBe(
    'error: wrong\n ——▶ justfile:2:11\n  │\n2 │     日本 {{oops}}\n  │            ^^^^\nhelp: fix it\n',
  );
});

test('control characters from the source do not reach the terminal', () => {
  expect(rendered('\x1b[2J oops', 'oops')).not.toContain('\x1b');
  expect(rendered('oops', 'oops', true)).toContain('\x1b[31merror');
});

test.each([
  ['abc', 3],
  ['日本', 4],
  ['e\u0301', 1],
  ['👩‍💻', 2],
  ['❤️', 2],
  ['👍🏽', 2],
])('%s is %d columns wide', (text, width) => {
  expect(displayWidth(text)).toBe(width);
});

test('text sorts by its bytes', () => {
  expect(['😀', '\uFFFD', 'a', 'B'].sort(compareText)).toEqual(['B', 'a', '\uFFFD', '😀']);
});
