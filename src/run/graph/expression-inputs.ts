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
import { workingDirectoryOf } from '../../model/queries.js';
import type { Value } from '../../model/value.js';
import type { Call, Expression } from '../../syntax/ast.js';
import { HOST } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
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
    const own = await this.inExpressions(
      expressionsOf(recipe),
      module,
      parameters.map(({ name }) => name),
    );
    const found = [await this.inVariables(variablesOfRecipe(recipe), module)];
    // Each module hands its exports down to the modules below it.
    for (const each of lineageOf(module)) found.push(await remembered(this.exported, each, () => this.inExports(each)));
    const variables = together(found);
    return {
      files: [...own.files, ...variables.files],
      filesInRecipe: own.files,
      unknownInRecipe: own.unknown,
      unknownInVariables: variables.unknown,
    };
  }

  private async inExports(module: Module): Promise<Found> {
    const exported = [...module.assignments].filter(
      ([, { modifier }]) => modifier === 'export' || module.settings.export,
    );
    const found = await this.inVariables(
      exported.map(([name]) => name),
      module,
    );
    const hasCommand = dotenvCommands(module, this.graph.config).length > 0;
    return { ...found, unknown: found.unknown ?? (hasCommand ? 'gets variables from `dotenv-command`' : undefined) };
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
    const { functions } = module;
    // The call may be in the body of any of the user's functions, and a parameter has no value ahead.
    const locals = [
      ...parameters,
      ...[...functions.values()].flatMap((each) => each.parameters.map(({ text }) => text)),
    ];
    const hasLocals = variablesIn(args[0]!, functions).some(({ text }) => locals.includes(text));
    const paths = hasLocals
      ? undefined
      : await valueAhead(args[0]!, module, this.graph.config, this.overridesIn(module));
    if (!paths) return { files: [], unknown: `gives \`${name.text}()\` a path that is known only in a run` };
    const onlyExistence = FILE_FUNCTIONS.get(name.text) === 'existence';
    return {
      files: paths.map((path) => ({ path: plainPath(resolve(workingDirectoryOf(module), path), HOST), onlyExistence })),
      unknown: undefined,
    };
  }

  private overridesIn(module: Module): ReadonlyMap<string, Value> {
    return overridesIn(module, this.graph.selection.root, this.graph.config);
  }
}
