import { nearest } from '../../diagnostics/suggest.js';
import { allowancesIn, isShellCheckCode } from '../allow.js';
import { guess } from '../edits.js';
import type { Problem } from '../finding.js';
import type { Subject } from '../subject.js';

export function* unknownRule({ modules }: Subject, rules: readonly string[]): Iterable<Problem> {
  for (const file of new Set(modules.flatMap(({ files }) => files))) {
    for (const { rule, at } of allowancesIn(file)) {
      if (rules.includes(rule) || isShellCheckCode(rule)) continue;
      const near = nearest(rule, rules);
      yield {
        at,
        message: `there is no lint rule \`${rule}\``,
        help: near ? `did you mean \`${near}\`?` : `the rules are ${rules.join(', ')}`,
        fix: near ? guess(at, near) : undefined,
      };
    }
  }
}
