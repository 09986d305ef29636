// `jr:dotenv`: the environment files of one recipe.
import { JrError } from '../../diagnostics/error.js';
import type { Evaluator } from '../../evaluate/evaluator.js';
import { variablesIn } from '../../evaluate/references.js';
import { isDotenvFile, loadFurtherDotenv } from '../../load/dotenv.js';
import type { Config } from '../../model/config.js';
import type { Parameter, Recipe } from '../../model/justfile.js';
import type { Value } from '../../model/value.js';
import type { Fragment } from '../../syntax/ast.js';
import { closureOf } from '../../system/closure.js';
import { joinPath } from '../../system/files/paths.js';
import { pathFrom } from '../../system/files/relative.js';
import type { Invocation } from '../invoke/arguments.js';
import { bindParameters } from '../invoke/parameters.js';
import type { Job } from './job.js';
import { textOfTemplate } from './templates.js';

/** The parameters that the files' names are made from, and those that the defaults of these are made from. */
function parametersInNames({ parameters, module, extensions }: Recipe): Set<Parameter> {
  const readBy = (fragments: readonly (Fragment | undefined)[]): Parameter[] => {
    const names = fragments.flatMap((each) => (typeof each === 'object' ? variablesIn(each, module.functions) : []));
    return parameters.filter(({ name }) => names.some(({ text }) => text === name));
  };
  const parts = extensions.dotenv.flatMap((literal) => extensions.templates.get(literal)?.parts ?? []);
  return closureOf(readBy(parts), (parameter) => readBy([parameter.default, parameter.value]));
}

/**
 * The paths of the files. Only the parameters that the names need are bound, and added to `values`, so that the
 * defaults of the others can read the files through `env()`.
 */
async function dotenvPathsOf(
  invocation: Invocation,
  evaluator: Evaluator,
  values: Map<Parameter, Value>,
): Promise<string[]> {
  const { recipe } = invocation;
  const { dotenv, templates } = recipe.extensions;
  const needed = parametersInNames(recipe);
  await bindParameters(invocation, evaluator, values, (parameter) => needed.has(parameter));
  const paths: string[] = [];
  for (const literal of dotenv) {
    const template = templates.get(literal);
    paths.push(joinPath(recipe.module.directory, template ? await textOfTemplate(template, evaluator) : literal.value));
  }
  return paths;
}

/** Those of the paths that exist. Throws if a file is missing that has to be there. */
function existingDotenvFiles(recipe: Recipe, paths: readonly string[], config: Config): string[] {
  for (const [index, path] of paths.entries()) {
    // In a dry run, a backtick stands for itself, so the file's name is not known.
    if (isDotenvFile(path) || path.endsWith('.local') || (config.dryRun && path.includes('`'))) continue;
    throw new JrError(
      `recipe \`${recipe.name}\` needs the environment file \`${pathFrom(config.invocationDirectory, path)}\`, which does not exist`,
      {
        at: recipe.extensions.dotenv[index]!.span,
        kind: 'bad-call',
        help: 'only a file whose name ends in `.local` may be missing',
      },
    );
  }
  return paths.filter(isDotenvFile);
}

/** Adds the files' values to the job's module. `evaluator` has a scope of its own, in which it binds the parameters. */
export async function loadRecipeDotenv(job: Job, evaluator: Evaluator, values: Map<Parameter, Value>): Promise<void> {
  const { invocation, recipe, live, config, supervisor } = job;
  job.dotenvPaths = await dotenvPathsOf(invocation, evaluator, values);
  const files = existingDotenvFiles(recipe, job.dotenvPaths, config);
  const loaded = await loadFurtherDotenv(files, live.dotenv, recipe.module, supervisor);
  live.dotenv = new Map([...live.dotenv, ...loaded.values]);
  live.overriddenDotenv = [...live.overriddenDotenv, ...loaded.overridden];
}
