import { ticked } from '../../diagnostics/phrases.js';
import { wayBetween } from '../../load/justfiles.js';
import { splitNeed } from '../../load/needs.js';
import type { StringLiteral } from '../../syntax/ast.js';
import { remembered } from '../../system/remembered.js';
import type { Problem } from '../finding.js';
import { isWhole, type LintedModule } from '../project.js';
import type { Subject } from '../subject.js';

/** Whether the module may have the name on another platform, or where an error or an absent file hides it. */
function mayHave(module: LintedModule, name: string): boolean {
  return (
    !isWhole(module) ||
    module.items.some((item) => (item.kind === 'recipe' || item.kind === 'alias') && item.name.text === name)
  );
}

export function* passedOverScript({ modules, leftOut }: Subject): Iterable<Problem> {
  const byDirectory = new Map<string, LintedModule[]>();
  for (const module of modules) remembered(byDirectory, module.model.directory, () => []).push(module);
  // Many packages may import one recipe, and its `^` gets one finding for all of them.
  const byPlace = new Map<string, { need: StringLiteral; ways: Set<string> }>();
  for (const { need, directory } of leftOut.scripts) {
    if (byDirectory.get(directory)?.some((module) => mayHave(module, splitNeed(need.value).path))) continue;
    const place = `${need.span.source.path}\0${need.span.start}`;
    const { ways } = remembered(byPlace, place, () => ({ need, ways: new Set<string>() }));
    ways.add(wayBetween(modules[0]!.model.directory, directory));
  }
  for (const { need, ways } of byPlace.values()) {
    const name = splitNeed(need.value).path;
    const [verb, whom] = ways.size === 1 ? ['has', 'the package'] : ['each have', 'each package'];
    yield {
      at: need.span,
      message: `\`${need.value}\` passes over ${ticked([...ways].sort(), 'and')}, which ${verb} a \`${name}\` script but no such recipe`,
      help: `jr does not run the scripts of \`package.json\`, so give ${whom} a justfile with a \`${name}\` recipe`,
    };
  }
}
