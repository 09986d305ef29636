// Finds the recipes that the values of `jr:needs` mean, and opens their justfiles.
import { resolve } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { missedBound, ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { EachValue, Module, Recipe } from '../model/justfile.js';
import { findModule, recipeOf, submoduleOf } from '../model/lookup.js';
import { distinctModules } from '../model/module-tree.js';
import { hasEach, packageOf, requiredCountBesideEach } from '../model/queries.js';
import { originalOf } from '../model/repeats.js';
import { expandWildcards } from '../model/wildcards.js';
import { isName } from '../syntax/token.js';
import { isDirectory } from '../system/files/files.js';
import { ancestors, fileName, joinPath, parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import type { Packages } from '../workspace/packages.js';
import { finderFor, type ValueFinder } from './each.js';
import { type Justfiles, wayBetween } from './justfiles.js';
import { moduleFilesAmong } from './module-file.js';

/** A recipe, or with a `value`, the copy that `jr:each` makes of it for that value. */
export interface Target {
  readonly recipe: Recipe;
  readonly value?: EachValue | undefined;
}

/** What one value of `jr:needs` comes to for one recipe. */
export interface Need {
  /** The modules at which the names after the `^` or the directory start. */
  readonly modules: readonly Module[];
  /** A recipe with `jr:each` that has no value here stands for all its values. */
  readonly targets: readonly Target[];
  /** The packages in which a `^` has found no such recipe. */
  readonly passedOver?: readonly string[];
}

const FORMS =
  'write `../core/build` for a recipe in another directory, ' +
  'or `^build` for `build` in each package that this package depends on';

/** `^build` or `../core/build`, as the `^` or the directory, and the path that follows. */
export function splitNeed(value: string): { readonly start: string; readonly path: string } {
  const end = value.startsWith('^') ? 1 : value.lastIndexOf('/') + 1;
  return { start: value.slice(0, end), path: value.slice(end) };
}

/** As on the command line, a module stands for its default recipe, and aliases are followed. */
function recipeAt(start: Module, names: readonly string[]): Recipe | undefined {
  const name = names.at(-1);
  if (name === undefined) return start.defaultRecipe;
  const module = findModule(start, names.slice(0, -1));
  return module && (submoduleOf(module, name)?.defaultRecipe ?? recipeOf(module, name));
}

function missingRecipe(start: Module, names: readonly string[]): JrError {
  const { label } = start.ast.source;
  if (names.length === 0)
    return new JrError(`\`${label}\` has no default recipe`, { kind: 'unknown-need', help: FORMS });
  const candidates = findModule(start, names.slice(0, -1))?.recipes.keys() ?? [];
  return new JrError(`\`${label}\` has no recipe \`${names.join('::')}\``, {
    kind: 'unknown-need',
    help: didYouMean(names.at(-1)!, candidates),
  });
}

/** The recipe that has the pattern is left out, so that `lint-all` may need `lint-*`. */
function matchesIn(module: Module, names: readonly string[], user: Recipe): Target[] {
  try {
    const matches = expandWildcards(module, [names.join('::')], false);
    return matches.filter((recipe) => originalOf(recipe) !== originalOf(user)).map((recipe) => ({ recipe }));
  } catch (error) {
    // `set fallback` and `--allow-missing` are for the recipes that a command line names.
    throw error instanceof JrError ? error.with({ kind: 'unknown-need' }) : error;
  }
}

function checkParameters({ recipe }: Target): void {
  const required = requiredCountBesideEach(recipe);
  if (required === 0) return;
  const takes = hasEach(recipe)
    ? `${missedBound(0, required, recipe.parameters.length - 1, 'argument')} after the value of \`jr:each\``
    : missedBound(0, required, recipe.parameters.length, 'argument');
  throw new JrError(`recipe \`${recipe.path}\` takes ${takes}, and \`jr:needs\` cannot pass arguments`, {
    help: 'give the parameters default values, or name another recipe that calls this recipe with arguments',
  });
}

export class Needs {
  /** The justfiles that the root does not load, in the order in which they were opened. */
  readonly opened: Module[] = [];
  readonly packages: Packages;
  private readonly finder: ValueFinder;
  private readonly byDirectory = new Map<string, Promise<Module | undefined>>();
  /** The root's modules whose files are not named as justfiles are, by their directories. */
  private readonly oddlyNamed = new Map<string, Module>();

  constructor(private readonly justfiles: Justfiles) {
    this.finder = finderFor(justfiles.reader);
    this.packages = this.finder.packages;
    for (const module of distinctModules(justfiles.root).toReversed()) {
      const { path } = module.ast.source;
      const isJustfile = moduleFilesAmong([fileName(path)!]).length > 0;
      if (isJustfile) this.byDirectory.set(parentOf(path)!, Promise.resolve(module));
      else this.oddlyNamed.set(module.directory, module);
    }
  }

  /** Throws an error without a place, unless the fault is in another justfile. */
  async resolve(written: string, user: Target): Promise<Need> {
    const { start, path } = splitNeed(written);
    const names = path === '' && start !== '^' ? [] : path.split('::');
    if (!names.every((name) => isName(start === '^' ? name : name.replaceAll('*', '_'))))
      throw new JrError('that is not the path of a recipe', { help: FORMS });
    const need = start === '^' ? await this.inPackages(names, user) : await this.inDirectory(start, names, user.recipe);
    need.targets.forEach(checkParameters);
    return need;
  }

  /** What a `^` value in the module `from` means in one package. Undefined if the package has no such recipe. */
  async targetInPackage(directory: string, written: string, from: Module): Promise<Target | undefined> {
    return (await this.inPackage(directory, splitNeed(written).path.split('::'), from)).target;
  }

  /** The packages by which the package in `start` comes to use itself, if it does. The list begins with `start`. */
  async cycleThrough(start: string): Promise<string[] | undefined> {
    // A Map's iterator also visits what is added on the way.
    const ways = new Map([[start, [start]]]);
    for (const [user, way] of ways) {
      for (const used of (await this.packages.dependenciesOf(user)).directories) {
        if (used === start) return way;
        if (!ways.has(used)) ways.set(used, [...way, used]);
      }
    }
    return undefined;
  }

  /** A recipe of `from` whose values are packages serves all packages. Otherwise each has a justfile of its own. */
  private async inPackage(
    directory: string,
    names: readonly string[],
    from: Module,
  ): Promise<{ readonly module: Module | undefined; readonly target: Target | undefined }> {
    const shared = recipeAt(from, names);
    const values = shared && hasEach(shared) ? await this.finder.valuesOf(shared) : undefined;
    if (values?.hasPackages) {
      const value = values.ofPackage(directory);
      return { module: from, target: value && { recipe: shared!, value } };
    }
    const module = (await this.justfileIn(directory)) ?? this.oddlyNamed.get(directory);
    const recipe = module && recipeAt(module, names);
    return { module, target: recipe && { recipe } };
  }

  private async inDirectory(way: string, names: readonly string[], user: Recipe): Promise<Need> {
    const from = user.module;
    const module = way === '' ? from : await this.searchFrom(resolve(from.directory, way), from);
    if (names.some((name) => name.includes('*'))) return { modules: [module], targets: matchesIn(module, names, user) };
    const recipe = recipeAt(module, names);
    if (!recipe) throw missingRecipe(module, names);
    return { modules: [module], targets: [{ recipe }] };
  }

  private async inPackages(names: readonly string[], { recipe: { module: from }, value }: Target): Promise<Need> {
    const modules = new Set<Module>();
    const targets: Target[] = [];
    const seen = new Set<string>();
    // An array's iterator also visits what is added on the way.
    const passedThrough = [packageOf({ module: from, value })];
    for (const user of passedThrough) {
      for (const directory of (await this.packages.dependenciesOf(user)).directories) {
        if (seen.has(directory)) continue;
        seen.add(directory);
        const { module, target } = await this.inPackage(directory, names, from);
        if (module) modules.add(module);
        if (target) targets.push(target);
        else passedThrough.push(directory);
      }
    }
    return { modules: [...modules], targets, passedOver: passedThrough.slice(1) };
  }

  private async searchFrom(start: string, from: Module): Promise<Module> {
    const shown = wayBetween(from.directory, start);
    if (!(await this.justfileIn(start)) && !isDirectory(start))
      throw new JrError(`there is no directory \`${shown}\``, {
        help: `directories in \`jr:needs\` are relative to \`${from.directory}\``,
      });
    for (const directory of ancestors(start)) {
      const module = await this.justfileIn(directory);
      if (module) return module;
    }
    throw new JrError(`there is no justfile in \`${shown}\` or in any directory above`);
  }

  private justfileIn(directory: string): Promise<Module | undefined> {
    return remembered(this.byDirectory, directory, async () => {
      const found = moduleFilesAmong(await this.justfiles.reader.entries(directory));
      // The command line takes the justfile, and never sees a `mod.just` beside it.
      const names = found.length > 1 ? found.filter((name) => name !== 'mod.just') : found;
      if (names.length > 1)
        throw new JrError(`\`${directory}\` has more than one justfile: ${ticked(names, 'and')}`, {
          help: 'keep only one of these files',
        });
      if (names.length === 0) return undefined;
      const module = await this.justfiles.open(joinPath(directory, names[0]!));
      this.opened.push(module);
      return module;
    });
  }
}
