import { problemIn, TEMPLATE_WORDS } from '../../analyze/names.js';
import { expressionsInValues } from '../declarations.js';
import type { Problem } from '../finding.js';
import { isWhole } from '../project.js';
import type { Subject } from '../subject.js';

export function* undefinedName({ recipes }: Subject): Iterable<Problem> {
  for (const { node, module } of recipes) {
    const expressions = isWhole(module) ? expressionsInValues(node) : [];
    if (expressions.length === 0) continue;
    const parameters = node.parameters.map(({ name }) => name.text);
    // A variable for another platform is not in the model.
    const variables = module.items.flatMap((item) => (item.kind === 'assignment' ? [item.name.text] : []));
    for (const expression of expressions) {
      if (expression.kind === 'variable' && TEMPLATE_WORDS.has(expression.name.text)) continue;
      const problem = problemIn(expression, module.model, [...parameters, ...variables]);
      if (!problem) continue;
      yield {
        at: problem.at!,
        message: `${problem.message}, so this \`{{…}}\` stays as it is`,
        help: problem.help[0] ?? 'only parameters, variables and functions can be used here',
      };
    }
  }
}
