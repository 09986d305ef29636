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
