import { valuesOf } from '../../analyze/declarations.js';
import { textOf } from '../../diagnostics/source.js';
import { literalBracesIn } from '../braces.js';
import { soundDeclarations, takesEachValue } from '../declarations.js';
import type { Problem } from '../finding.js';
import { hasPositionalArguments, isUnsureOf } from '../project.js';
import { dollarNames, referencesIn } from '../references.js';
import type { Subject } from '../subject.js';

export function* unusedParameter({ recipes }: Subject): Iterable<Problem> {
  for (const recipe of recipes) {
    const { node, settings, module } = recipe;
    if (node.parameters.length === 0 || hasPositionalArguments(recipe)) continue;
    if (settings.export || isUnsureOf(module, 'export')) continue;
    const references = referencesIn(node).filter(({ isLocal }) => isLocal);
    const meant = literalBracesIn(node, module).flatMap(({ names }) => names);
    const used = new Set([...references.map(({ name }) => name), ...meant, ...dollarNames(textOf(node.span))]);
    const hasCaret = valuesOf(soundDeclarations(node), 'jr:needs').some(({ value }) => value.startsWith('^'));
    for (const parameter of node.parameters) {
      const { name, exported } = parameter;
      const isEach = takesEachValue(parameter, node);
      // A `^` starts from the package that the parameter holds.
      if (isEach && hasCaret) continue;
      if (exported || name.text.startsWith('_') || used.has(name.text)) continue;
      yield {
        at: name,
        message: `parameter \`${name.text}\` is never used`,
        help: isEach
          ? `every value runs the same commands; use it as \`{{${name.text}}}\`, or in \`[working-directory(${name.text})]\``
          : `use it as \`{{quote(${name.text})}}\`, remove it, or call it \`_${name.text}\``,
      };
    }
  }
}
