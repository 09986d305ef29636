// Watches each recipe of a run for the files and variables that it uses and does not declare.
import { resolve } from 'node:path';
import { DeclaredFiles, type FilesContext } from '../cache/recipe/declared-files.js';
import { FileSet } from '../fileset/file-set.js';
import { IgnoredFiles } from '../fileset/git/ignored-files.js';
import { isWithin } from '../fileset/paths.js';
import { literalPattern, plainPath } from '../fileset/pattern.js';
import { finderFor } from '../load/each.js';
import type { EachValue, Recipe } from '../model/justfile.js';
import { distinctModules } from '../model/module-tree.js';
import { DEFAULT_SCRIPT_INTERPRETER, shellOf } from '../model/settings.js';
import { namesVariable } from '../run/invoke/variable-names.js';
import { declarationOfJob } from '../run/execute/declaration.js';
import type { Job } from '../run/execute/job.js';
import { declarationAhead } from '../run/graph/declarations.js';
import type { RunGraph } from '../run/graph/graph.js';
import { allGroupsOf, UsedPackages } from '../run/graph/packages.js';
import type { BodyObserver } from '../run/schedule/body.js';
import { attributeOf, textsOf } from '../syntax/attribute-table.js';
import { HOST } from '../system/platform.js';
import { remembered } from '../system/remembered.js';
import { checkoutOf } from '../workspace/top.js';
import { type EarlierOutputs, earlierOutputsOf } from './earlier-outputs.js';
import { type FileFindings, fileFindingsOf, propose } from './findings.js';
import { Observation, type Surroundings } from './observation.js';
import { ProjectFiles } from './project-files.js';
import type { Proposal } from './proposal.js';
import type { Tracer } from './trace.js';
import { ValuePaths } from './value-paths.js';
import { variablesReadBy } from './variables.js';

/** Files that a recipe wrote, and that are among another recipe's outputs. */
interface ForeignWrites {
  readonly owner: Recipe;
  readonly proposals: readonly Proposal[];
}

export interface Findings extends FileFindings {
  readonly recipe: Recipe;
  readonly observation: Observation;
  readonly earlier: EarlierOutputs;
  readonly foreignWrites: readonly ForeignWrites[];
  readonly declaresNothing: boolean;
  readonly variables: readonly string[];
  /** The values of the recipe's `jr:each`, whether or not they all ran. */
  readonly allValues: readonly EachValue[];
}

function contextOf({ live }: Job): FilesContext {
  const known = new Map<string, IgnoredFiles>();
  return {
    justfile: live.root.ast.source.path,
    storeDirectory: undefined,
    ignoredFiles: (top) => remembered(known, top, () => new IgnoredFiles(top)),
  };
}

/** What the recipe names in `jr:inputs` and `jr:outputs`, and in just's own `[cache]`. */
async function declaredFilesOf(job: Job): Promise<DeclaredFiles> {
  const cached = async (key: string): Promise<string[]> => {
    const expression = attributeOf(job.recipe.node, 'cache')?.keys.get(key)?.value;
    return expression ? (await job.evaluator.value(expression)).map(literalPattern) : [];
  };
  const { inputs, outputs, ...rest } = await declarationOfJob(job);
  return new DeclaredFiles(
    { ...rest, inputs: [...inputs, ...(await cached('inputs'))], outputs: [...outputs, ...(await cached('outputs'))] },
    contextOf(job),
  );
}

function valuePathsOf({ value, parameters }: Recipe, { directory }: DeclaredFiles): ValuePaths | undefined {
  if (!value) return undefined;
  const runsInValue = value.directory !== undefined && plainPath(value.directory, HOST) === directory;
  return new ValuePaths(parameters[0]!.name, value, runsInValue);
}

/** The command line of the program that reads the body. */
function interpreterOf({ recipe: { node, module, isScript }, config }: Job, body: readonly string[]): string {
  if (!isScript) return shellOf(module.settings, config, HOST).program;
  const attribute = attributeOf(node, 'script');
  if (attribute && attribute.args.length > 0) return textsOf(attribute).join(' ');
  if (!attribute && body[0]?.startsWith('#!')) return body[0];
  return (module.settings['script-interpreter'] ?? DEFAULT_SCRIPT_INTERPRETER).program;
}

async function undeclaredVariables(job: Job, body: readonly string[]): Promise<string[]> {
  const { recipe, evaluator, live } = job;
  const scripts = recipe.isScript ? [body.join('\n')] : body.map((line) => line.replace(/^[@?-]+/, ''));
  const declared = [...(await job.extensions()).env, ...live.overriddenDotenv, ...evaluator.exports().keys()];
  const names = variablesReadBy(scripts, interpreterOf(job, body));
  return names.filter((name) => !declared.some((entry) => namesVariable(entry, name)));
}

export class Auditor implements BodyObserver {
  /** In the order in which the recipes ran. */
  readonly findings: Findings[] = [];
  /** What each recipe that has run declares as its outputs, and what it was seen to write. */
  private readonly outputs = new Map<Recipe, Pick<FileSet, 'matches'>[]>();
  /** The inputs of each recipe that has run, for those whose inputs are not known ahead. */
  private readonly inputs = new Map<Recipe, FileSet[]>();

  private readonly packages: UsedPackages;

  constructor(
    private readonly graph: RunGraph,
    private readonly tracer: Tracer | undefined,
  ) {
    this.packages = new UsedPackages(graph);
  }

  async observe(job: Job, run: () => Promise<readonly string[]>): Promise<readonly string[]> {
    const { recipe } = job;
    if (recipe.node.body.length === 0 || recipe.extensions.service) return run();
    const files = await declaredFilesOf(job);
    const allValues = recipe.value ? (await finderFor(this.graph.selection.linked!.reader).valuesOf(recipe)).all : [];
    const checkout = plainPath(resolve(checkoutOf(job.live.root.ast.source.path)), HOST);
    const home = plainPath(resolve(recipe.module.directory), HOST);
    const roots = isWithin(home, checkout) ? [checkout] : [checkout, home];

    const before = new ProjectFiles(roots);
    await before.settled();
    job.adaptCommand = (command) => {
      // A nested call that skipped its recipe would hide what that reads.
      const uncached = { ...command, env: { ...command.env, JUST_NO_CACHE: 'true' } };
      return this.tracer?.wrap(uncached) ?? uncached;
    };
    let body: readonly string[];
    let accesses;
    try {
      body = await run();
    } finally {
      accesses = this.tracer?.takeAccesses(files.directory) ?? [];
    }
    const after = new ProjectFiles(roots);

    const observation = new Observation(
      {
        files,
        before,
        after,
        valuePaths: valuePathsOf(recipe, files),
        ...(await this.filesOfDependencies(job, files)),
      },
      accesses,
    );
    const foreign = this.writesIntoOtherOutputs(job, observation, body);
    const found = fileFindingsOf(observation, body, (path) => [...foreign.values()].some((paths) => paths.has(path)));
    this.outputs.set(recipe, [
      ...(this.outputs.get(recipe) ?? []),
      files.outputs,
      { matches: (path) => observation.written.has(path) },
    ]);
    remembered(this.inputs, recipe, () => []).push(files.inputs);
    const declaresNothing = files.inputs.included.length + files.outputs.included.length === 0;
    // `jr:env` does nothing for a recipe that has no files to declare.
    const usesFiles = !declaresNothing || found.inputs.length + found.optionalInputs.length + found.outputs.length > 0;
    this.findings.push({
      ...found,
      recipe,
      observation,
      earlier: earlierOutputsOf(observation),
      foreignWrites: Array.from(foreign, ([owner, paths]) => ({
        owner,
        proposals: propose(paths, new FileSet([]), observation),
      })),
      declaresNothing,
      allValues,
      variables: usesFiles ? await undeclaredVariables(job, body) : [],
    });
    return body;
  }

  /** The files that the recipe wrote among the outputs of other recipes, by those recipes. */
  private writesIntoOtherOutputs(
    job: Job,
    { written, surroundings }: Observation,
    body: readonly string[],
  ): Map<Recipe, Set<string>> {
    const { graph } = this;
    const loaded = distinctModules(job.live.root).flatMap(({ recipes }) => [...recipes.values()]);
    const words = new Set(body.flatMap((line) => /\b(?:just|jr)\b(.*)/.exec(line)?.[1]!.split(/[^\w-]+/) ?? []));
    const found = new Map<Recipe, Set<string>>();
    const seen = new Set<string>();
    for (const other of [job.recipe, ...graph.recipes, ...loaded]) {
      const declaration = other.extensions.outputs.length > 0 ? declarationAhead(other, job.config) : undefined;
      const id = `${other.module.ast.source.path} ${other.name}`;
      // Each value of another recipe's `jr:each` has outputs of its own.
      const isNew = other.value ? other.node !== job.recipe.node : !seen.has(id) && other !== job.recipe;
      seen.add(id);
      // A recipe that calls the other recipe is expected to write its outputs.
      if (!declaration || !isNew || words.has(other.name)) continue;
      const { outputs } = new DeclaredFiles(declaration, contextOf(job));
      // Two recipes that are never run together, such as `debug` and `release`, may both declare one directory.
      const isShared = (path: string): boolean => !graph.recipes.has(other) && surroundings.files.outputs.matches(path);
      const paths = [...written].filter((path) => outputs.matches(path) && !isShared(path));
      if (paths.length > 0) found.set(other, new Set(paths));
    }
    return found;
  }

  /** The files of the recipes that this recipe waits for, however indirectly, and those that `^` and `jr:cache` add. */
  private async filesOfDependencies(
    job: Job,
    { declaration: own }: DeclaredFiles,
  ): Promise<Pick<Surroundings, 'dependencyInputs' | 'dependencyOutputs'>> {
    const context = contextOf(job);
    const dependencyInputs = allGroupsOf(this.packages.topFilesFor(own)).map(
      (group) => new DeclaredFiles(group, context).inputs,
    );
    const dependencyOutputs: Pick<FileSet, 'matches'>[] = [];
    const dependencies = this.graph.waitedForBy(job.recipe);
    for (const dependency of dependencies) {
      const declaration = declarationAhead(dependency, job.config);
      const files = declaration && new DeclaredFiles(declaration, context);
      dependencyInputs.push(...(files ? [files.inputs] : (this.inputs.get(dependency) ?? [])));
      // A service is not watched, and under `--no-deps` nothing has run.
      dependencyOutputs.push(...(this.outputs.get(dependency) ?? (files ? [files.outputs] : [])));
    }
    for (const recipe of [job.recipe, ...dependencies]) {
      for (const group of allGroupsOf(await this.packages.inputsOf(recipe))) {
        const { inputs, outputs } = new DeclaredFiles(group, context);
        dependencyInputs.push(inputs);
        dependencyOutputs.push(outputs);
      }
    }
    return { dependencyInputs, dependencyOutputs };
  }
}
