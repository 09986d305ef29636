// The first pass over a module: gathers its items from all its files, and rejects clashes among them.
import { errorAt } from '../diagnostics/error.js';
import { lineOf } from '../diagnostics/source.js';
import type {
  AliasNode,
  AssignmentNode,
  FunctionNode,
  ImportNode,
  Item,
  ModuleNode,
  Name,
  RecipeNode,
  SettingNode,
} from '../syntax/ast.js';
import { isEnabledOn, platformsOf } from '../syntax/attribute-table.js';
import type { SettingName } from '../syntax/setting-table.js';
import type { Os } from '../system/platform.js';
import { Definitions } from './definitions.js';
import { checkParameters } from './parameters.js';
import type { Problems } from './problems.js';
import type { ModuleFile, SourceFile } from './source-file.js';

/** An item with the file that it comes from. */
export interface Located<Node> {
  readonly node: Node;
  readonly file: ModuleFile;
}

export class Items {
  private readonly definitions = new Definitions();
  readonly files: ModuleFile[] = [];
  readonly aliases: AliasNode[] = [];
  readonly assignments: Located<AssignmentNode>[] = [];
  readonly functions: FunctionNode[] = [];
  readonly recipes: Located<RecipeNode>[] = [];
  /** Those that were refused because an earlier one has their name. */
  readonly duplicateRecipes: Located<RecipeNode>[] = [];
  readonly settings = new Map<SettingName, SettingNode>();
  readonly unexports = new Set<string>();
  readonly absentModules = new Set<string>();
  readonly absentImports: ImportNode[] = [];
  readonly foreignRecipes = new Map<string, string[]>();

  constructor(readonly problems: Problems) {}

  /** Claims the name of a recipe, alias or module. False if it is taken. */
  define(name: Name, kind: 'alias' | 'module' | 'recipe', mayRepeat: boolean = false): boolean {
    const clash = this.definitions.define(name, kind, mayRepeat);
    if (!clash) return true;
    this.problems.report(clash);
    this.problems.gaps.lose('recipe', name.text);
    return false;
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

function addSetting({ settings }: Items, node: SettingNode): SettingNode {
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
  return node;
}

function addItem(items: Items, node: Item, file: ModuleFile): void {
  const { problems } = items;
  switch (node.kind) {
    case 'recipe':
      checkParameters(node, problems);
      items.recipes.push({ node, file });
      break;
    case 'alias':
      if (items.define(node.name, 'alias')) items.aliases.push(node);
      break;
    case 'unexport':
      if (items.unexports.has(node.name.text))
        problems.report(errorAt(node.name, `variable \`${node.name.text}\` is unexported twice`));
      items.unexports.add(node.name.text);
      break;
    case 'assignment':
      items.assignments.push({ node, file });
      break;
    case 'function':
      items.functions.push(node);
      break;
    case 'setting':
      if (!problems.guard(() => addSetting(items, node))) problems.gaps.lose('setting', node.setting);
      break;
  }
}

function addForeignRecipe({ foreignRecipes }: Items, node: RecipeNode): void {
  foreignRecipes.set(node.name.text, [...(foreignRecipes.get(node.name.text) ?? []), ...platformsOf(node)]);
}

/** Each submodule is handed over as it is met, so that errors are reported in just's order. */
export async function collect(
  root: SourceFile,
  os: Os,
  problems: Problems,
  onModule: (node: ModuleNode, file: SourceFile) => Promise<void>,
): Promise<Items> {
  const items = new Items(problems);
  const imported = new Set<string>();
  const pending: ModuleFile[] = [{ ...root, importOffsets: [] }];
  for (let file = pending.pop(); file; file = pending.pop()) {
    items.files.push(file);
    for (const broken of file.ast.broken) problems.gaps.addBroken(broken);
    for (const node of file.ast.items) {
      if (!isEnabledOn(node, os)) {
        if (node.kind === 'recipe') addForeignRecipe(items, node);
      } else if (node.kind === 'import') {
        const linked = file.linked.get(node);
        if (file.unread?.has(node)) problems.gaps.hasUnreadText = true;
        else if (!linked) items.absentImports.push(node);
        if (!linked || imported.has(linked.ast.source.path)) continue;
        imported.add(linked.ast.source.path);
        pending.push({ ...linked, importOffsets: [...file.importOffsets, node.path.span.start] });
      } else if (node.kind === 'module') {
        const linked = file.linked.get(node);
        if (linked) {
          items.define(node.name, 'module');
          await onModule(node, linked);
        } else if (file.unread?.has(node)) problems.gaps.lose('recipe', node.name.text);
        else items.absentModules.add(node.name.text);
      } else addItem(items, node, file);
    }
  }
  return items;
}

/** Of two items with one name, the one fewer imports away wins, and otherwise the later. */
export function replaces(item: Located<unknown>, earlier: Located<unknown> | undefined): boolean {
  return !earlier || item.file.importOffsets.length <= earlier.file.importOffsets.length;
}
