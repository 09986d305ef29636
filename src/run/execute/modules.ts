import { evaluateAssignments, overridesIn } from '../../evaluate/assignments.js';
import type { LiveModule } from '../../evaluate/evaluator.js';
import { Scope } from '../../evaluate/scope.js';
import { dotenvPathHints, loadDotenv } from '../../load/dotenv.js';
import type { Config } from '../../model/config.js';
import type { Module } from '../../model/justfile.js';
import { hasTooManyPaths, shortestIn } from '../../model/module-tree.js';
import { hint } from '../../system/output.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { noteSecrets, noteSecretsInScope } from '../invoke/secrets.js';

/** What is to be evaluated. */
export interface Wanted {
  /** The modules that will be used. Some may belong to justfiles that `jr:needs` has led to. */
  readonly modules: Iterable<Module>;
  /** Which of a module's variables are needed. Exported and eager variables are evaluated in any case. */
  variablesOf(module: Module): Iterable<string> | 'all';
  /** Whether a file counts once, however many paths lead to it. */
  readonly isLinked?: boolean;
  /** The values of `jr:secret` in the recipes that will run. */
  readonly secrets?: readonly string[];
}

/** A watch evaluates the modules again and again. */
const hintsGiven = new Set<string>();

function giveDotenvHints(module: Module, config: Config): void {
  const text = dotenvPathHints(module, config).join('\n');
  if (text !== '' && !config.quiet && !hintsGiven.has(text)) hint(text);
  hintsGiven.add(text);
}

/**
 * Reads `.env` files and evaluates variables, from the root downwards. just does that once for each path to a module.
 * Under `jr:needs`, `*` or `--parallel`, or if there are too many paths, an unused further path is left out.
 */
export async function evaluateModules(
  root: Module,
  config: Config,
  supervisor: Supervisor,
  wanted: Wanted,
): Promise<Map<Module, LiveModule>> {
  // A Set's iterator also visits what is added on the way.
  const used = new Set([root, ...wanted.modules]);
  for (const { parent } of used) if (parent) used.add(parent);
  const followsEveryPath = !wanted.isLinked && !hasTooManyPaths(root);
  const isEvaluated = (module: Module): boolean =>
    followsEveryPath || used.has(module) || shortestIn(root).get(module.original) === module;

  const { secrets = [] } = wanted;
  if (secrets.length > 0) noteSecrets(secrets, Object.entries(process.env));
  const modules = new Map<Module, LiveModule>();
  const visit = async (module: Module, parent: LiveModule | undefined): Promise<void> => {
    if (used.has(module)) giveDotenvHints(module, config);
    const { values, overridden } = await loadDotenv(module, config, supervisor);
    const live: LiveModule = {
      config,
      root: parent?.root ?? module,
      module,
      dotenv: new Map([...(parent?.dotenv ?? []), ...values]),
      overriddenDotenv: [...(parent?.overriddenDotenv ?? []), ...overridden],
      scope: new Scope(parent?.scope ?? new Scope(undefined), true),
    };
    if (secrets.length > 0) noteSecrets(secrets, values);
    try {
      await evaluateAssignments(live, overridesIn(module, root, config), wanted.variablesOf(module), supervisor);
    } finally {
      // The error of a later variable may quote a secret.
      if (secrets.length > 0) noteSecretsInScope(secrets, live.scope);
    }
    modules.set(module, live);
    for (const submodule of module.modules.values()) if (isEvaluated(submodule)) await visit(submodule, live);
  };
  for (const module of used) if (!module.parent) await visit(module, undefined);
  return modules;
}
