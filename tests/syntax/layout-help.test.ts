import { expect, test } from 'vitest';
import { parseLeniently } from '../../src/syntax/recover.js';
import { diagnostic, parseText, source } from '../support/compile.js';

test.each([
  ['build\n  echo hi', 'line 1 has no colon'],
  ['build\n  cargo build --release', 'line 1 has no colon'],
  ['a:\n  x\n\n[private]\nbuild x="a:b" *rest # why\r\n  ./go', 'line 5 has no colon'],
  ['a:\nbuild\n  x', 'line 2 has no colon'],
  ['build', 'if line 1 starts a recipe, it needs a colon'],
  ['a:\n  x\nmake all\n  y', 'line 3 needs a colon if it starts a recipe, and else it must be indented'],
  ...['echo hi', '@echo "x: y"', './run.sh', 'cargo build --release', 'docker run -p 80:80 x', 'A=1 make'].map(
    (command) => [`a:\n${command}\n`, 'line 2 is not indented'],
  ),
  ['a:\n#!/bin/bash\necho hi', 'line 3 is not indented'],
  ['a:\n\necho "hi"', 'line 3 is not indented'],
  ['a:\n  x\necho hi', 'line 3 is not indented'],
  ['!#/bin/bash\na:', 'a shebang starts with `#!`'],
  ['a:\n!#/bin/bash\n  x', 'a shebang starts with `#!`'],
])('%j gets its cause, in a run and in the linter', async (text, cause) => {
  expect(await diagnostic(() => parseText(text))).toContain(`(${cause}`);
  expect(parseLeniently(source(text)).errors[0].help[0]).toContain(cause);
});

test.each(['x := 1 +', 'a:\nx := (\n;\n)', 'a:\n  {{ ; }}', 'a:\n  x\nb: (', 'a:\n[nope\nb:', 'set shell :='])(
  '%j is blamed on neither a colon nor indentation',
  async (text) => {
    expect(await diagnostic(() => parseText(text))).not.toMatch(/colon|indented/);
  },
);
