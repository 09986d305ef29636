// Finds the recipes that the values of `jr:needs` mean, and opens their justfiles.
import { resolve } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { missedBound, ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Module, Recipe } from '../model/justfile.js';
import { findModule, recipeOf, submoduleOf } from '../model/lookup.js';
import { distinctModules } from '../model/module-tree.js';
import { requiredCount } from '../model/queries.js';
import { isName } from '../syntax/token.js';
import { isDirectory } from '../system/files/files.js';
import { ancestors, fileName, joinPath, parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import { Packages } from '../workspace/packages.js';
import { type Justfiles, wayBetween } from './justfiles.js';
import { moduleFilesAmong } from './module-file.js';

/** What one value of `jr:needs` comes to in one module. */
export interface Need {
  /** The modules at which the names after the `^` or the directory start. */
  readonly modules: readonly Module[];
  readonly recipes: readonly Recipe[];
  /** The manifests that led to them. */
  readonly files: readonly string[];
}

const FORMS = 'write `../core/build` for a recipe in another directory, or `^build` for that of each package used';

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

function checkParameters(recipe: Recipe): void {
  const required = requiredCount(recipe);
  if (required === 0) return;
  const takes = missedBound(0, required, recipe.parameters.length, 'argument');
  throw new JrError(`recipe \`${recipe.path}\` takes ${takes}, but \`jr:needs\` gives none`, {
    help: 'give its parameters defaults, or need a recipe that passes the arguments on',
  });
}

export class Needs {
  /** The justfiles that the root does not load, in the order in which they were opened. */
  readonly opened: Module[] = [];
  readonly packages: Packages;
  private readonly byDirectory = new Map<string, Promise<Module | undefined>>();
  /** The root's modules whose files are not named as justfiles are, by their directories. */
  private readonly oddlyNamed = new Map<string, Module>();

  constructor(private readonly justfiles: Justfiles) {
    this.packages = new Packages((path) => justfiles.reader.readText(path));
    for (const module of distinctModules(justfiles.root).toReversed()) {
      const { path } = module.ast.source;
      const isJustfile = moduleFilesAmong([fileName(path)!]).length > 0;
      if (isJustfile) this.byDirectory.set(parentOf(path)!, Promise.resolve(module));
      else this.oddlyNamed.set(module.directory, module);
    }
  }

  /** Throws an error without a place, unless the fault is in another justfile. */
  async resolve(value: string, from: Module): Promise<Need> {
    const { start, path } = splitNeed(value);
    const names = path === '' && start !== '^' ? [] : path.split('::');
    if (!names.every(isName)) throw new JrError('that is not the path of a recipe', { help: FORMS });
    const need = start === '^' ? await this.inPackages(names, from) : await this.inDirectory(start, names, from);
    need.recipes.forEach(checkParameters);
    return need;
  }

  /** The recipe that a `^` value means in one package. Undefined if the package has no such recipe. */
  async recipeInPackage(directory: string, value: string): Promise<Recipe | undefined> {
    const module = await this.moduleOfPackage(directory);
    return module && recipeAt(module, splitNeed(value).path.split('::'));
  }

  private async moduleOfPackage(directory: string): Promise<Module | undefined> {
    return (await this.justfileIn(directory)) ?? this.oddlyNamed.get(directory);
  }

  private async inDirectory(way: string, names: readonly string[], from: Module): Promise<Need> {
    const module = way === '' ? from : await this.searchFrom(resolve(from.directory, way), from);
    const recipe = recipeAt(module, names);
    if (!recipe) throw missingRecipe(module, names);
    return { modules: [module], recipes: [recipe], files: [] };
  }

  private async inPackages(names: readonly string[], from: Module): Promise<Need> {
    const need = { modules: [] as Module[], recipes: [] as Recipe[], files: [] as string[] };
    const seen = new Set<string>();
    // An array's iterator also visits what is added on the way.
    const passedThrough = [from.directory];
    for (const user of passedThrough) {
      const { directories, files } = await this.packages.dependenciesOf(user);
      need.files.push(...files);
      for (const directory of directories.filter((each) => !seen.has(each))) {
        seen.add(directory);
        const module = await this.moduleOfPackage(directory);
        const recipe = module && recipeAt(module, names);
        if (module) need.modules.push(module);
        if (recipe) need.recipes.push(recipe);
        else passedThrough.push(directory);
      }
    }
    return need;
  }

  private async searchFrom(start: string, from: Module): Promise<Module> {
    const shown = wayBetween(from.directory, start);
    if (!(await this.justfileIn(start)) && !isDirectory(start))
      throw new JrError(`there is no directory \`${shown}\``, { help: `it is looked for from \`${from.directory}\`` });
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
          help: 'remove one',
        });
      if (names.length === 0) return undefined;
      const module = await this.justfiles.open(joinPath(directory, names[0]!));
      this.opened.push(module);
      return module;
    });
  }
}
