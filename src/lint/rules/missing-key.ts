import { EXTENSION_KEYS } from '../../analyze/extensions.js';
import { series, ticked } from '../../diagnostics/phrases.js';
import { soundDeclarations } from '../declarations.js';
import type { Problem } from '../finding.js';
import type { Subject } from '../subject.js';

export function* missingKey({ recipes }: Subject): Iterable<Problem> {
  for (const { node } of recipes) {
    const declarations = soundDeclarations(node);
    const keys = declarations.map(({ key }) => key);
    if (keys.includes('jr:optional-inputs')) keys.push('jr:inputs');
    if (keys.includes('jr:cache')) keys.push('jr:inputs', 'jr:outputs');
    for (const [index, { key, literal }] of declarations.entries()) {
      const missing = EXTENSION_KEYS[key].needs.filter((needed) => !keys.includes(needed));
      if (missing.length === 0 || keys.indexOf(key) < index) continue;
      const attributes = missing.map((needed) => `\`[metadata("${needed}", "…")]\``);
      yield {
        at: literal.span,
        message: `\`${key}\` does nothing without ${ticked(missing, 'and')}`,
        help: `add ${series(attributes, 'and')}`,
      };
    }
  }
}
