import { JrError } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { displayWidth, lines } from '../diagnostics/text.js';
import type { ListConfig } from '../model/config.js';
import type { Module, Recipe } from '../model/justfile.js';
import {
  isOption,
  ONLY_PUBLIC,
  publicGroups,
  publicModules,
  publicRecipes,
  type Visibility,
} from '../model/queries.js';
import { type Paint, plain, SGR } from '../system/style.js';
import { formatParameter } from './format.js';

/** A longer signature gets its comment on the line above, and does not push the others' to the right. */
const WIDEST_ALIGNED = 50;

export function signatureOf(name: string, { parameters }: Recipe, paint: Paint): string {
  let signature = parameters.some(isOption) ? `${name} ${paint(SGR.cyan, '[OPTIONS]')}` : name;
  for (const parameter of parameters)
    if (!isOption(parameter)) signature += ` ${formatParameter(parameter.name, parameter, paint)}`;
  return signature;
}

/** Undefined stands for no group. */
function byGroup<T extends { readonly groups: readonly string[] }>(
  members: readonly T[],
): Map<string | undefined, T[]> {
  const grouped = new Map<string | undefined, T[]>();
  for (const member of members) {
    for (const group of member.groups.length === 0 ? [undefined] : member.groups) {
      if (!grouped.has(group)) grouped.set(group, []);
      grouped.get(group)!.push(member);
    }
  }
  return grouped;
}

function paintDoc(doc: string, paint: Paint): string {
  if (paint === plain) return doc;
  return doc
    .split(/(`.*?`|`[^`]*$)/)
    .map((part, index) => (part === '' ? '' : paint(index % 2 === 0 ? SGR.blue : SGR.cyan, part)))
    .join('');
}

class Listing {
  private readonly prefix: string;
  private readonly recipes: readonly Recipe[];
  private readonly aliasNames = new Map<Recipe, string[]>();
  /** Aliases for recipes in other modules, which get rows of their own. */
  private readonly foreignAliases: { readonly name: string; readonly target: Recipe }[] = [];
  /** By name, without colours. */
  private readonly signatures = new Map<string, { readonly text: string; readonly width: number }>();
  private column = 0;

  constructor(
    private readonly module: Module,
    private readonly config: ListConfig,
    private readonly paint: Paint,
    private readonly isShown: Visibility,
    private readonly depth: number,
    private readonly rows: string[],
  ) {
    this.prefix = config.listPrefix.repeat(depth + 1);
    this.recipes = publicRecipes(module, config.unsorted, isShown);
    for (const alias of config.noAliases ? [] : module.aliases.values()) {
      if (!isShown(alias, module)) continue;
      if (alias.target.module !== module) this.foreignAliases.push(alias);
      else this.aliasNames.set(alias.target, [...(this.aliasNames.get(alias.target) ?? []), alias.name]);
    }
    for (const recipe of this.recipes) {
      this.measure(recipe.name, signatureOf(recipe.name, recipe, plain));
      this.aliasNames.get(recipe)?.forEach((name) => this.measure(name, signatureOf(name, recipe, plain)));
    }
    for (const { name, target } of this.foreignAliases) this.measure(name, signatureOf(name, target, plain));
    if (!config.listSubmodules)
      for (const { path } of publicModules(module, false, isShown)) this.measure(path.at(-1)!, `${path.at(-1)} ...`);
  }

  write(onlyGroups: readonly string[]): void {
    const { config, paint, rows, isShown } = this;
    const recipes = byGroup(this.recipes);
    const submodules = byGroup(publicModules(this.module, config.unsorted, isShown));
    const hasUngrouped = recipes.has(undefined) || submodules.has(undefined) || this.foreignAliases.length > 0;
    const groups =
      onlyGroups.length > 0
        ? onlyGroups
        : [...(hasUngrouped ? [undefined] : []), ...publicGroups(this.module, config.unsorted, isShown)];
    for (const [index, group] of groups.entries()) {
      if (index > 0) rows.push('');
      if (group !== undefined) rows.push(this.prefix + paint(SGR.boldYellow, `[${group}]`));
      for (const recipe of recipes.get(group) ?? []) this.recipeRows(recipe);
      if (group === undefined)
        for (const { name, target } of this.foreignAliases)
          this.signatureRow(name, target, `alias for \`${target.path}\``, undefined);
      for (const [position, submodule] of (submodules.get(group) ?? []).entries()) {
        if (config.listSubmodules && position > 0 && groups.length === 1 && group === undefined) rows.push('');
        this.moduleRows(submodule);
      }
    }
  }

  private measure(name: string, signature: string): void {
    const width = displayWidth(signature);
    this.signatures.set(name, { text: signature, width });
    if (width <= WIDEST_ALIGNED && width > this.column) this.column = width;
  }

  private recipeRows(recipe: Recipe): void {
    const aliases = this.aliasNames.get(recipe);
    const separate = this.config.aliasStyle === 'separate';
    this.signatureRow(recipe.name, recipe, recipe.doc, separate ? undefined : aliases);
    if (separate)
      for (const name of aliases ?? []) this.signatureRow(name, recipe, `alias for \`${recipe.name}\``, undefined);
  }

  private signatureRow(
    name: string,
    recipe: Recipe,
    doc: string | undefined,
    aliases: readonly string[] | undefined,
  ): void {
    const { paint, prefix } = this;
    const { text, width } = this.signatures.get(name)!;
    const isAbove = doc !== undefined && (width > WIDEST_ALIGNED || doc.includes('\n'));
    if (isAbove)
      for (const line of lines(doc)) this.rows.push(`${prefix}${paint(SGR.blue, '#')} ${paint(SGR.blue, line)}`);
    const signature = paint === plain ? text : signatureOf(name, recipe, paint);
    this.rows.push(prefix + signature + this.comment(name, isAbove ? undefined : doc, aliases));
  }

  private moduleRows(submodule: Module): void {
    const name = submodule.path.at(-1)!;
    if (!this.config.listSubmodules)
      return void this.rows.push(`${this.prefix}${name} ...${this.comment(name, submodule.doc, undefined)}`);
    this.rows.push(`${this.prefix}${name}:`);
    new Listing(submodule, this.config, this.paint, this.isShown, this.depth + 1, this.rows).write([]);
  }

  private comment(name: string, doc: string | undefined, aliases: readonly string[] | undefined): string {
    if (doc === undefined && !aliases) return '';
    const { paint } = this;
    const docPart = doc === undefined ? '' : ` ${paintDoc(doc, paint)}`;
    const aliasPart = aliases
      ? ` ${paint(SGR.magenta, `[${aliases.length === 1 ? 'alias' : 'aliases'}: ${aliases.join(', ')}]`)}`
      : '';
    const padding = ' '.repeat(Math.max(0, this.column - this.signatures.get(name)!.width) + 1);
    return (
      padding + paint(SGR.blue, '#') + (this.config.aliasStyle === 'left' ? aliasPart + docPart : docPart + aliasPart)
    );
  }
}

export function listRecipes(
  module: Module,
  config: ListConfig,
  paint: Paint,
  isShown: Visibility = ONLY_PUBLIC,
): string {
  const known = config.groups.length > 0 ? publicGroups(module, false, isShown) : [];
  const unknown = config.groups.find((group) => !known.includes(group));
  if (unknown !== undefined)
    throw new JrError(`no recipe is in the group \`${unknown}\``, { help: didYouMean(unknown, known) });
  const rows: string[] = [];
  new Listing(module, config, paint, isShown, 0, rows).write(config.groups);
  return config.listHeading + (rows.length === 0 ? '' : `${rows.join('\n')}\n`);
}
