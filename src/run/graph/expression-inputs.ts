// The files that a recipe's commands and variables are made from, as through `read("VERSION")`. A plain run sees a
// change to such a file in the evaluated commands. `--since`, `--watch` and `--plan` have to know of the files ahead.
import { resolve } from 'node:path';
import { FILE_FUNCTIONS } from '../../builtins/table.js';
import { valueAhead } from '../../evaluate/ahead.js';
import { overridesIn, withReferences } from '../../evaluate/assignments.js';
import { expressionsOf, isCommand, partsOf, variablesIn, variablesOfRecipe } from '../../evaluate/references.js';
import { plainPath } from '../../fileset/pattern.js';
import { dotenvCommands } from '../../load/dotenv.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { lineageOf } from '../../model/module-tree.js';
import { isExportedVariable, workingDirectoryOf } from '../../model/queries.js';
import type { Value } from '../../model/value.js';
import type { Call, Expression } from '../../syntax/ast.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import { HOST } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import { directoryAhead } from './declarations.js';
import type { RunGraph } from './graph.js';

export interface FileRead {
  readonly path: string;
  /** Whether the expression asks only if the file exists or where it leads, as `path_exists()` does. */
  readonly onlyExistence: boolean;
}

export interface ExpressionInputs {
  readonly files: readonly FileRead[];
  /** The `files` that the recipe's own expressions read. An earlier recipe of the same run may write them. */
  readonly filesInRecipe: readonly FileRead[];
  /** Why the recipe's own expressions may depend on any file, as in "uses a backtick". */
  readonly unknownInRecipe: string | undefined;
  /** Why the variables that the recipe uses or inherits may depend on any file. */
  readonly unknownInVariables: string | undefined;
}

interface Found {
  readonly files: readonly FileRead[];
  readonly unknown: string | undefined;
}

function together(all: readonly Found[]): Found {
  return { files: all.flatMap(({ files }) => files), unknown: all.find(({ unknown }) => unknown)?.unknown };
}

export class ExpressionReader {
  private readonly exported = new Map<Module, Promise<Found>>();

  constructor(private readonly graph: RunGraph) {}

  async inputsOf(recipe: Recipe): Promise<ExpressionInputs> {
    const { module, parameters } = recipe;
    const names = parameters.map(({ name }) => name);
    const own = together([
      await this.inExpressions(expressionsOf(recipe), module, names),
      await this.inCacheAttribute(recipe, names),
    ]);
    const variables = together([
      await this.inVariables(variablesOfRecipe(recipe), module),
      await remembered(this.exported, module, () => this.inExports(module)),
    ]);
    return {
      files: [...own.files, ...variables.files],
      filesInRecipe: own.files,
      unknownInRecipe: own.unknown,
      unknownInVariables: variables.unknown,
    };
  }

  /** Each module hands its exports down, and `set export` also exports every variable of the modules above. */
  private async inExports(module: Module): Promise<Found> {
    const found: Found[] = [];
    for (const owner of lineageOf(module)) {
      const exported = [...owner.assignments.values()].filter(
        (assignment) => module.settings.export || isExportedVariable(assignment, owner.settings),
      );
      const names = exported.map(({ name }) => name.text);
      found.push(await this.inVariables(names, owner));
      if (dotenvCommands(owner, this.graph.config).length > 0)
        found.push({ files: [], unknown: 'gets variables from `dotenv-command`' });
    }
    return together(found);
  }

  private inVariables(names: readonly string[], module: Module): Promise<Found> {
    const overrides = this.overridesIn(module);
    const evaluated = [...withReferences(module, names, overrides)].filter((name) => !overrides.has(name));
    return this.inExpressions(
      evaluated.flatMap((name) => module.assignments.get(name)?.value ?? []),
      module,
      [],
    );
  }

  private async inExpressions(
    expressions: readonly Expression[],
    module: Module,
    parameters: readonly string[],
  ): Promise<Found> {
    const found: Found[] = [];
    for (const part of partsOf(expressions, module)) {
      if (isCommand(part))
        found.push({ files: [], unknown: part.kind === 'backtick' ? 'uses a backtick' : 'uses `shell()`' });
      else if (part.kind === 'call' && FILE_FUNCTIONS.has(part.name.text) && !module.functions.has(part.name.text))
        found.push(await this.inCall(part, module, parameters));
    }
    return together(found);
  }

  private async inCall({ name, args }: Call, module: Module, parameters: readonly string[]): Promise<Found> {
    const paths = await this.pathsAhead(args[0]!, module, parameters, workingDirectoryOf(module));
    if (!paths) return { files: [], unknown: `gives \`${name.text}()\` a path that is computed at run time` };
    const onlyExistence = FILE_FUNCTIONS.get(name.text) === 'existence';
    return { files: paths.map((path) => ({ path, onlyExistence })), unknown: undefined };
  }

  private async inCacheAttribute(recipe: Recipe, parameters: readonly string[]): Promise<Found> {
    const inputs = attributeOf(recipe.node, 'cache')?.keys.get('inputs')?.value;
    if (!inputs) return { files: [], unknown: undefined };
    const directory = directoryAhead(recipe, this.graph.config);
    const paths = directory && (await this.pathsAhead(inputs, recipe.module, parameters, directory));
    if (!paths) return { files: [], unknown: 'gives `[cache]` an input that is computed at run time' };
    return { files: paths.map((path) => ({ path, onlyExistence: false })), unknown: undefined };
  }

  /** Returns undefined if the expression has no value before the run. */
  private async pathsAhead(
    expression: Expression,
    module: Module,
    parameters: readonly string[],
    directory: string,
  ): Promise<string[] | undefined> {
    const { functions } = module;
    // The expression may be in the body of any of the user's functions, and a parameter has no value ahead.
    const locals = [
      ...parameters,
      ...[...functions.values()].flatMap((each) => each.parameters.map(({ text }) => text)),
    ];
    if (variablesIn(expression, functions).some(({ text }) => locals.includes(text))) return undefined;
    const paths = await valueAhead(expression, module, this.graph.config, this.overridesIn(module));
    return paths?.map((path) => plainPath(resolve(directory, path), HOST));
  }

  private overridesIn(module: Module): ReadonlyMap<string, Value> {
    return overridesIn(module, this.graph.selection.root, this.graph.config);
  }
}
