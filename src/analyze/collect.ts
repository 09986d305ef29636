// The first pass over a module: gathers its items from all its files, and rejects clashes among them.
import { errorAt } from '../diagnostics/error.js';
import { lineOf } from '../diagnostics/source.js';
import type {
  AliasNode,
  AssignmentNode,
  FunctionNode,
  ListFeature,
  ModuleNode,
  RecipeNode,
  SettingNode,
} from '../syntax/ast.js';
import { isEnabledOn, platformsOf } from '../syntax/attribute-table.js';
import type { SettingName } from '../syntax/setting-table.js';
import { HOST } from '../system/platform.js';
import { Definitions } from './definitions.js';
import { checkParameters } from './parameters.js';
import type { SourceFile } from './source-file.js';

/** An item with the file that it comes from. */
export interface Located<Node> {
  readonly node: Node;
  readonly file: SourceFile;
}

export class Items {
  readonly definitions = new Definitions();
  readonly files: SourceFile[] = [];
  readonly aliases: AliasNode[] = [];
  readonly assignments: Located<AssignmentNode>[] = [];
  readonly functions: FunctionNode[] = [];
  readonly recipes: Located<RecipeNode>[] = [];
  readonly settings = new Map<SettingName, SettingNode>();
  readonly unexports = new Set<string>();
  readonly absentModules = new Set<string>();
  readonly foreignRecipes = new Map<string, string[]>();

  get listFeatures(): ListFeature[] {
    return this.files.flatMap(({ ast }) => ast.listFeatures);
  }

  isSet(setting: SettingName): boolean {
    return this.settings.get(setting)?.value === true;
  }
}

const CONFLICTS: readonly (readonly [SettingName, SettingName])[] = [
  ['dotenv-command', 'dotenv-filename'],
  ['dotenv-command', 'dotenv-load'],
  ['dotenv-command', 'dotenv-path'],
  ['dotenv-command', 'dotenv-required'],
  ['no-cd', 'working-directory'],
];

function addSetting({ settings }: Items, node: SettingNode): void {
  const { setting, name, value } = node;
  const earlier = settings.get(setting);
  if (earlier)
    throw errorAt(
      name,
      `setting \`${setting}\` is given twice: on line ${lineOf(earlier.name)} and on line ${lineOf(name)}`,
    );
  for (const pair of CONFLICTS) {
    const rival =
      value !== false && pair.includes(setting) ? settings.get(pair[0] === setting ? pair[1] : pair[0]) : undefined;
    if (rival && rival.value !== false)
      throw errorAt(
        name,
        `\`${setting}\` cannot be combined with \`${rival.setting}\`, which is set on line ${lineOf(rival.name)}`,
      );
  }
  settings.set(setting, node);
}

/** Each submodule is handed over as it is met, so that errors are reported in just's order. */
export async function collect(
  root: SourceFile,
  onModule: (node: ModuleNode, file: SourceFile) => Promise<void>,
): Promise<Items> {
  const items = new Items();
  const imported = new Set<string>();
  const pending = [root];
  for (let file = pending.pop(); file; file = pending.pop()) {
    items.files.push(file);
    for (const node of file.ast.items) {
      if (!isEnabledOn(node, HOST)) {
        if (node.kind === 'recipe')
          items.foreignRecipes.set(node.name.text, [
            ...(items.foreignRecipes.get(node.name.text) ?? []),
            ...platformsOf(node),
          ]);
      } else if (node.kind === 'import') {
        const linked = file.linked.get(node);
        if (linked && imported.size < imported.add(linked.ast.source.path).size) pending.push(linked);
      } else if (node.kind === 'module') {
        const linked = file.linked.get(node);
        if (linked) items.definitions.define(node.name, 'module');
        if (linked) await onModule(node, linked);
        else items.absentModules.add(node.name.text);
      } else if (node.kind === 'recipe') {
        checkParameters(node);
        items.recipes.push({ node, file });
      } else if (node.kind === 'alias') {
        items.definitions.define(node.name, 'alias');
        items.aliases.push(node);
      } else if (node.kind === 'unexport') {
        if (items.unexports.has(node.name.text))
          throw errorAt(node.name, `variable \`${node.name.text}\` is unexported twice`);
        items.unexports.add(node.name.text);
      } else if (node.kind === 'assignment') items.assignments.push({ node, file });
      else if (node.kind === 'function') items.functions.push(node);
      else if (node.kind === 'setting') addSetting(items, node);
    }
  }
  return items;
}

/** Of two items with one name, the one fewer imports away wins, and otherwise the later. */
export function replaces(item: Located<unknown>, earlier: Located<unknown> | undefined): boolean {
  return !earlier || item.file.importOffsets.length <= earlier.file.importOffsets.length;
}
