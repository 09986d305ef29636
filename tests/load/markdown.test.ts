import { expect, test } from 'vitest';
import { justfileInMarkdown } from '../../src/load/markdown.js';

test.each([
  ['# t\n```just\na:\n```\ntext\n~~~just extra\nb:\n~~~\n', '\n\na:\n\n\n\nb:\n\n'],
  ['```just\r\na:\r\n```\r\n', '\na:\r\n\n'],
  ['\uFEFF```just\na:', '\na:'],
  ['````\n```just\na:\n```\n````\n', '\n\n\n\n\n'],
  ['> ```just\n> a:\n> ```\n', '\n\n\n'],
  ['<!--\n```just\na:\n```\n-->\n', '\n\n\n\n\n'],
])('%j', async (markdown, justfile) => {
  expect(await justfileInMarkdown(markdown)).toBe(justfile);
});

const BLOCK = '```just\na:\n```\n';

async function findsBlockAfter(prose) {
  const lines = (await justfileInMarkdown(prose + BLOCK)).split('\n');
  return lines[prose.split('\n').length] === 'a:';
}

test.each([
  ['carriage returns in prose', 'one\rtwo\r\r\nthree\n'],
  ['a block that a carriage return opens', 'x\r```\ny\n```\n'],
  ['a carriage return after a closing fence', '```\n```\rx\n'],
  ['a carriage return in code', '```\nx\r```\n```\n'],
  ['a fence left open in a list item', '- x\n\n  ```\n'],
  ['a fence left open in a quote', '> ```\n'],
  ['a fence in an item whose marker a tab follows', '-\tx\n\t```\n'],
  ['indented code', '    ```\n'],
  ['backticks in a line of text', '``` a ```\n'],
  ['HTML in a list item', '1. x\n\n   <div>\n'],
  ['HTML that a blank line ends', '<details>\n<summary>x</summary>\n\n'],
  ['a comment that ends', '<!--\n\n-->\n'],
  ['a tag that goes on with a paragraph', '> - x\n<img src="y">\n'],
  ['a tag with text', '<b>x</b>\n'],
])('a block is found after %s', async (_, prose) => {
  expect(await findsBlockAfter(prose)).toBe(true);
});

test.each([
  ['an indented fence', '  ```\n'],
  ['a fence indented less than the item', '1. x\n  ```\n'],
  ['a fence after an empty item', '-\n\n  ```\n'],
  ['a fence after a rule', '- - -\n  ```\n'],
  ['a fence after a number in a paragraph', 'x\n2. y\n   ```\n'],
  ['a closing fence with a tab', '```\n```\t\n'],
  ['a closing fence of the other kind', '~~~\n```\n'],
  ['a block tag', 'x\n<details>\n'],
  ['a lone tag after a heading', 'x\n===\n<img src="y">\n'],
  ['another closing tag', '<pre>\n\n</script>\n'],
])('a block is hidden by %s', async (_, prose) => {
  expect(await findsBlockAfter(prose)).toBe(false);
});

// Quadratic work on any of these would outlast the test.
const MANY = 200_000;
test.each([
  ['indented lists', () => Array.from({ length: 500 }, (_, depth) => `${'  '.repeat(depth)}- x\n`).join('')],
  ['lists on one line, then blank lines', () => `${'- '.repeat(MANY)}x${'\n'.repeat(MANY)}`],
  ['lists in a quote that goes on', () => `> ${'1. '.repeat(MANY)}x\n${'>\n'.repeat(MANY)}`],
  ['lists, then a deeply indented line', () => `${'- '.repeat(MANY)}x\n${'  '.repeat(MANY)}y\n`],
  ['quotes, then lines without markers', () => `${'>'.repeat(MANY)}${'x\n'.repeat(MANY)}`],
  ['brackets and emphasis', () => `${'[*_!'.repeat(MANY)}\n`],
  ['attributes', () => `<a${' b=c'.repeat(MANY)}>\n\n`],
  ['carriage returns', () => `${'```a`\r'.repeat(MANY)}\n`],
])('any number of %s hides nothing', async (_, prose) => {
  expect(await findsBlockAfter(prose())).toBe(true);
});
