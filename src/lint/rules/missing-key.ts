import { EXTENSION_KEYS } from '../../analyze/extension-table.js';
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
      if (EXTENSION_KEYS[key].needsCommands && node.body.length === 0) {
        const help = 'the key does not reach dependencies, so put it on the recipe that has the commands';
        yield { at: literal.span, message: `\`${key}\` does nothing in a recipe without commands`, help };
      }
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
