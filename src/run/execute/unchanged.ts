// Describes a job to cache/, which skips it, restores its outputs or has it run.
import { resolve } from 'node:path';
import { productOfOutputs, productOfService, productsOnRecord, unknownProduct } from '../../cache/other-products.js';
import type { Product } from '../../cache/product.js';
import type { Store } from '../../cache/store/store.js';
import type { Event, Invoked, Session, Task } from '../../cache/task.js';
import { bringUpToDate } from '../../cache/update.js';
import { shellOf } from '../../model/settings.js';
import { attributesOf, textsOf } from '../../syntax/attribute-table.js';
import { log } from '../../system/output.js';
import { HOST, readVariable } from '../../system/platform.js';
import { SGR } from '../../system/style.js';
import { declarationAhead, declarationOf, producersIn } from './declarations.js';
import type { Job } from './job.js';
import { evaluateCommands } from './linewise.js';
import { originOf } from './origin.js';
import { cacheOutputsOf, declaresFiles, type Outcome, type RunMemory } from './outcome.js';
import { evaluateLines } from './script.js';

/** Runs the body and returns its evaluated text. It is given that text if it is known already. */
type BodyRunner = (known: readonly string[] | undefined) => Promise<readonly string[]>;

async function openStore({ supervisor }: Job): Promise<Store> {
  const stop = new AbortController();
  supervisor.unlessStopped(new Promise(() => undefined)).catch(() => stop.abort());
  // An upload may fail long after its recipe's channel has closed.
  const warn = (message: string): void => log(`warning: ${message}`);
  return (await import('../../cache/store/store.js')).openStore({
    environment: process.env,
    warn,
    signal: stop.signal,
  });
}

function sessionOf(job: Job, memory: RunMemory): Session {
  const { root } = job.live;
  const store = readVariable('JR_CACHE_DIR');
  return {
    justfile: root.ast.source.path,
    root: root.directory,
    noCache: job.config.noCache,
    storeDirectory: store ? resolve(store) : undefined,
    writes: memory.writes,
    confirmed: memory.confirmed,
    wait: (work) => job.supervisor.unlessStopped(work),
    producers: () => (memory.producers ??= producersIn(root, job.config)),
    store: () => (memory.store ??= openStore(job)),
  };
}

/** Of the given outcomes and all that they waited for, those furthest back first. */
async function productsOf(priors: readonly Outcome[]): Promise<Product[]> {
  // A Set's iterator also visits what is added on the way.
  const outcomes = new Set(priors);
  for (const { priors, subsequents } of outcomes) for (const next of [...priors, ...subsequents]) outcomes.add(next);
  const products: Product[] = [];
  for (const { product } of [...outcomes].reverse()) if (product) products.push(await product());
  return products;
}

/** Of the recipes that would have run first but for `--no-deps`. */
async function productsPassedOver({ recipe, config }: Job, session: Session): Promise<Product[]> {
  const recipes = new Set(recipe.dependencies.slice(0, recipe.node.priorCount).map((prior) => prior.recipe));
  for (const { dependencies } of recipes) for (const dependency of dependencies) recipes.add(dependency.recipe);
  const products: Product[] = [];
  for (const each of [...recipes].filter(declaresFiles)) {
    const cached = each.extensions.inputs.length === 0 ? cacheOutputsOf(each) : undefined;
    const declaration = declarationAhead(each, config, cached);
    if (declaration) products.push(...(await productsOnRecord(declaration, session)));
    else products.push(unknownProduct(declarationOf(each, session.root), session));
  }
  return products;
}

async function describe(job: Job, priors: readonly Outcome[], session: Session): Promise<Invoked> {
  const { recipe, config, evaluator } = job;
  const { node, module } = recipe;
  const exports = evaluator.exports();
  return {
    ...declarationOf(recipe, await job.workingDirectory()),
    arguments: [...recipe.parameters.map(({ name }) => evaluator.scope.lookup(name)), job.args],
    variables: [...exports].sort(),
    environment: [...new Set([...recipe.extensions.env, ...job.live.overriddenDotenv])]
      .sort()
      .map((name) => [name, exports.has(name) ? exports.get(name) : readVariable(name)]),
    runner: recipe.isScript
      ? [module.settings['script-interpreter'], ...attributesOf(node, 'script').map(textsOf)]
      : shellOf(module.settings, config, HOST),
    dependencies: config.noDependencies ? await productsPassedOver(job, session) : await productsOf(priors),
  };
}

function report(job: Job, event: Event): void {
  const { channel, config } = job;
  const name = `\`${job.recipe.path}\``;
  if (event.kind === 'not created') {
    channel.warn(`warning: ${name} did not create its output \`${event.output}\`, so it will run again`);
  } else if (event.kind === 'skipped') {
    if (!config.quiet) channel.log(`skipping ${name}: up to date`);
  } else if (event.kind === 'restored') {
    if (!config.quiet) channel.log(`restored ${name} from the ${event.from === 'remote' ? 'remote ' : ''}cache`);
  } else if (config.verbosity > 0) {
    const what = event.kind === 'runs' ? 'runs' : `is ${event.kind}`;
    channel.log(job.paint(SGR.boldCyan, `===> ${name} ${what} because ${event.reason}`));
  }
}

export async function runUnlessUnchanged(
  job: Job,
  priors: readonly Outcome[],
  memory: RunMemory,
  runBody: BodyRunner,
): Promise<Product> {
  const { recipe } = job;
  const { restores, outputs } = recipe.extensions;
  const session = sessionOf(job, memory);
  const task: Task = {
    ...(await describe(job, priors, session)),
    origin: restores && outputs.length > 0 ? originOf(recipe, session.justfile) : undefined,
    // A line may read what an earlier line makes, and so fail to evaluate ahead of its turn.
    evaluate: () => (recipe.isScript ? evaluateLines(job) : evaluateCommands(job).catch(() => undefined)),
    run: async (known) => {
      const body = await runBody(known);
      return job.wasInterrupted ? undefined : body;
    },
    report: (event) => report(job, event),
  };
  return bringUpToDate(task, session);
}

/** Of a recipe that has only outputs, or is a service. */
export async function productOfUnskipped(job: Job, priors: readonly Outcome[], memory: RunMemory): Promise<Product> {
  const { recipe } = job;
  const session = sessionOf(job, memory);
  if (recipe.extensions.service) {
    const { definition } = originOf(recipe, session.justfile);
    return productOfService(await describe(job, priors, session), definition, session);
  }
  const cached = cacheOutputsOf(recipe);
  const paths = cached && (await job.evaluator.value(cached));
  return productOfOutputs(declarationOf(recipe, await job.workingDirectory(), paths), session);
}
