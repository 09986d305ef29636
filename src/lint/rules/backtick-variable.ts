import { textOf } from '../../diagnostics/source.js';
import { isExportedVariable } from '../../model/queries.js';
import type { AssignmentNode } from '../../syntax/ast.js';
import type { Problem } from '../finding.js';
import { lintedLineageOf, type LintedModule } from '../project.js';
import { backticksOf } from '../shell/backticks.js';
import { shellOnLinux } from '../shell/dialect.js';
import { parameterOf } from '../shell/tree.js';
import { INHERITED, loadsDotenv, maySet } from '../shell/variables.js';
import type { Subject } from '../subject.js';

function exportOf(name: string, { model }: LintedModule): AssignmentNode | undefined {
  const assignment = model.assignments.get(name);
  return assignment && isExportedVariable(assignment, model.settings) ? assignment : undefined;
}

/** Whether the backtick may get the name from outside the module. A parent module's exports do reach it. */
function mayComeFromOutside({ name: { text: name }, span }: AssignmentNode, module: LintedModule): boolean {
  if (INHERITED.test(name) || loadsDotenv({ module, settings: module.model.settings })) return true;
  // As in `export A := env('A')`, which fails without it.
  if (new RegExp(`\\benv(?:_var)?\\(\\s*['"]${name}['"]\\s*\\)`).test(textOf(span))) return true;
  return lintedLineageOf(module).some((each) => each !== module && exportOf(name, each) !== undefined);
}

export function* backtickVariable({ modules }: Subject): Iterable<Problem> {
  for (const module of modules.filter(shellOnLinux)) {
    for (const { assignment, tree, spanOf } of backticksOf(module)) {
      for (const { node } of tree.nodes) {
        const name = parameterOf(node);
        const exported = name === undefined ? undefined : exportOf(name, module);
        if (!exported || exported.name.text === assignment.name.text) continue;
        if (mayComeFromOutside(exported, module) || maySet({ tree, inserted: '' }, name!, node)) continue;
        yield {
          at: spanOf(node),
          message: `this backtick does not see \`${name}\`, because exports reach only the recipes`,
          help: `pass it as an argument: \`shell('… "$1"', ${name})\``,
        };
      }
    }
  }
}
