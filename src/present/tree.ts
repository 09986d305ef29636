import type { Recipe } from '../model/justfile.js';
import { followersOf } from '../model/queries.js';
import { printExpression } from '../syntax/print-expression.js';
import { closureOf } from '../system/closure.js';

export type TreeFormat = 'text' | 'mermaid' | 'dot';

interface Edge {
  readonly recipe: Recipe;
  readonly args: string;
  /** Undefined for a dependency that runs first. */
  readonly timing: 'after' | 'finally' | undefined;
}

function edgesOf({ dependencies, extensions, priorCount }: Recipe): Edge[] {
  return [
    ...dependencies.map(({ recipe, node: { args, starred } }, index): Edge => ({
      recipe,
      args: args
        .map(
          (argument, position) =>
            (position === starred ? '*' : '') + printExpression(argument).replace(/\s*\n\s*/g, ' '),
        )
        // The path of a copy that `jr:each` has made ends in its first argument.
        .slice(recipe.value ? 1 : 0)
        .join(' '),
      timing: index < priorCount ? undefined : 'after',
    })),
    ...extensions.cleanUps.map((recipe): Edge => ({ recipe, args: '', timing: 'finally' })),
  ];
}

/** Beyond this depth rows are indented no further, or a long chain would take quadratic space. */
const DEEPEST_INDENT = 64;

/** A recipe's dependencies are drawn once, so the text grows with the graph and not with its paths. */
function textTree(roots: readonly Recipe[]): string[] {
  const rows: string[] = [];
  const drawn = new Set<Recipe>();
  const pending = roots
    .map((recipe) => ({ edge: { recipe, args: '', timing: undefined } as Edge, lead: '', indent: '' }))
    .reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const {
      edge: { recipe, args, timing },
      lead,
      indent,
    } = next;
    const edges = edgesOf(recipe);
    const isRepeat = drawn.has(recipe) && edges.length > 0;
    rows.push([lead + recipe.path, args, timing && `(${timing})`, isRepeat && '(see above)'].filter(Boolean).join(' '));
    drawn.add(recipe);
    if (isRepeat) continue;
    for (const [fromEnd, edge] of edges.toReversed().entries()) {
      const [branch, trunk] = fromEnd === 0 ? ['└── ', '    '] : ['├── ', '│   '];
      pending.push({ edge, lead: indent + branch, indent: (indent + trunk).slice(0, 4 * DEEPEST_INDENT) });
    }
  }
  return rows;
}

function edgeLabel({ args, timing }: Edge): string {
  return [timing, args].filter(Boolean).join(': ');
}

/** Nodes get made-up ids, because a recipe may be called `end` or `graph`. */
function mermaid(recipes: readonly Recipe[]): string[] {
  const ids = new Map(recipes.map((recipe, index) => [recipe, `r${index}`]));
  const quote = (text: string): string =>
    `"${text.replace(/["#&<>`|]/g, (character) => `#${character.charCodeAt(0)};`)}"`;
  const arrow = (edge: Edge): string =>
    (edge.timing ? '-.->' : '-->') + (edgeLabel(edge) && `|${quote(edgeLabel(edge))}|`);
  return [
    'flowchart TD',
    ...recipes.map((recipe) => `    ${ids.get(recipe)}[${quote(recipe.path)}]`),
    ...recipes.flatMap((recipe) =>
      edgesOf(recipe).map((edge) => `    ${ids.get(recipe)} ${arrow(edge)} ${ids.get(edge.recipe)}`),
    ),
  ];
}

function dot(recipes: readonly Recipe[]): string[] {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
  const style = (edge: Edge): string =>
    edgeLabel(edge) ? ` [label=${quote(edgeLabel(edge))}${edge.timing ? ', style=dashed' : ''}]` : '';
  return [
    'digraph recipes {',
    ...recipes.map((recipe) => `    ${quote(recipe.path)};`),
    ...recipes.flatMap((recipe) =>
      edgesOf(recipe).map((edge) => `    ${quote(recipe.path)} -> ${quote(edge.recipe.path)}${style(edge)};`),
    ),
    '}',
  ];
}

/** Those of `recipes` that none of the others leads to. */
export function topmost(recipes: readonly Recipe[]): Recipe[] {
  const below = closureOf(recipes.flatMap(followersOf), followersOf);
  return recipes.filter((recipe) => !below.has(recipe));
}

export function drawTree(roots: readonly Recipe[], format: TreeFormat): string {
  const rows =
    format === 'text' ? textTree(roots) : (format === 'mermaid' ? mermaid : dot)([...closureOf(roots, followersOf)]);
  return rows.map((row) => `${row}\n`).join('');
}
