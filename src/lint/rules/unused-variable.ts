import { textOf } from '../../diagnostics/source.js';
import type { AssignmentNode } from '../../syntax/ast.js';
import { literalBracesIn } from '../braces.js';
import type { Problem } from '../finding.js';
import { isWhole, type LintedModule } from '../project.js';
import { dollarNames, referencesIn } from '../references.js';
import type { Subject } from '../subject.js';

/** Some assignments are there for the check that they make. */
function isForEffect({ modifier, span }: AssignmentNode): boolean {
  return modifier !== undefined || /\b(?:assert|error|require)\s*\(/.test(textOf(span));
}

function usedNames(module: LintedModule): Set<string> {
  const { items, files } = module;
  const references = items.flatMap(referencesIn).filter(({ isLocal }) => !isLocal);
  const texts = files.map(({ ast }) => ast.source.text);
  const evaluated = texts.flatMap((text) =>
    Array.from(text.matchAll(/--eval(?:uate)? +([\w-]+)/g), (match) => match[1]!),
  );
  const meant = items.flatMap((item) => literalBracesIn(item, module).flatMap(({ names }) => names));
  return new Set([...references.map(({ name }) => name), ...meant, ...texts.flatMap(dollarNames), ...evaluated]);
}

function exportsAll({ items, model }: LintedModule): boolean {
  return (
    items.some((item) => item.kind === 'setting' && item.setting === 'export' && item.value) || model.settings.export
  );
}

export function* unusedVariable({ modules }: Subject): Iterable<Problem> {
  // Several modules may import one file, and each use only a part of it.
  const isUsed = new Map<AssignmentNode, boolean>();
  for (const module of modules) {
    const names = isWhole(module) && !exportsAll(module) ? usedNames(module) : undefined;
    for (const item of module.items)
      if (item.kind === 'assignment') isUsed.set(item, isUsed.get(item) || !names || names.has(item.name.text));
  }
  for (const [node, used] of isUsed) {
    if (used || isForEffect(node)) continue;
    yield {
      at: node.name,
      message: `variable \`${node.name.text}\` is never used`,
      help: 'remove it, or put `export` before it if it is meant for the environment',
    };
  }
}
