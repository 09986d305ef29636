import { expect, test } from 'vitest';
import { withoutLeadingSpreads } from '../../scripts/spreads.js';

test.each([
  ['x={...a,b:1}', 'x={...null,...a,b:1}'],
  ['x={...{...a,b},c:{ ...d,...e}}', 'x={...null,...{...null,...a,b},c:{ ...null,...d,...e}}'],
])('%s gets an empty spread in front', (code, expected) => {
  expect(withoutLeadingSpreads(code)).toBe(expected);
});

test.each(['x={...a}', 'x={b,...a}', '({...a}=b)', 'let{a,...b}=c', 'x=[...a,b]', 'x="{...a,b}"', 'x=`{...a,b}`', ''])(
  '%j stays as it is',
  (code) => {
    expect(withoutLeadingSpreads(code)).toBe(code);
  },
);
