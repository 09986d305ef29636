// Runs recipes that are plain functions through src/cache/, as the scheduler would.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { LegacyAdapter } from '../../src/cache/legacy/adapter.js';
import { RecordFile } from '../../src/cache/record/file.js';
import { identityOf } from '../../src/cache/recipe/identity.js';
import { resultOfOutputs, resultsOnRecord } from '../../src/cache/skip/other-results.js';
import { parseRecord, recordPath } from '../../src/cache/record/record.js';
import { openStore } from '../../src/cache/store/store.js';
import { bringUpToDate } from '../../src/cache/update.js';
import { Rechecks } from '../../src/cache/recipe/rechecks.js';
import { ResultTracker } from '../../src/cache/recipe/result-tracker.js';
import { Writes } from '../../src/cache/recipe/writes.js';
import { FileSet } from '../../src/fileset/file-set.js';
import { IgnoredFiles } from '../../src/fileset/git/ignored-files.js';
import { project } from '../support/project.js';

export class Disk {
  constructor(readonly root) {
    fs.mkdirSync(root, { recursive: true });
  }

  path(name) {
    return join(this.root, name);
  }

  read(name) {
    return fs.existsSync(this.path(name)) ? fs.readFileSync(this.path(name), 'utf8') : '';
  }

  write(name, text) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text);
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true, force: true });
  }

  /** The text of each file at or below `folder`, in order of name. */
  files(folder = '.') {
    const names = fs.existsSync(this.path(folder)) ? fs.readdirSync(this.path(folder), { recursive: true }) : [];
    return Object.fromEntries(
      names
        .map((name) => join(folder, name))
        .filter((name) => !name.startsWith('.justcache') && fs.statSync(this.path(name)).isFile())
        .sort()
        .map((name) => [name, this.read(name)]),
    );
  }
}

/**
 * A recipe is `{ inputs, outputs, restores, cleans, needs, hasParameter, env, text, run(disk, argument, options) }`, and a call its name
 * with perhaps an argument after a space. Returns what became of each call, and the reasons that were given.
 */
export async function build(disk, recipes, calls, options = {}) {
  const [log, reasons, warnings, moved] = [[], [], [], []];
  const store = openStore({ environment: { JR_CACHE_DIR: options.store }, warn: (text) => warnings.push(text) });
  const writes = new Writes();
  const ignored = new IgnoredFiles(disk.root);
  const context = {
    justfile: disk.path('justfile'),
    root: disk.root,
    noCache: options.noCache ?? false,
    storeDirectory: options.store,
    writes,
    results: new ResultTracker(writes),
    rechecks: new Rechecks(),
    requested: new Map(),
    ignoredFiles: () => (ignored.forget(), ignored),
    recordedOutputs: new Map(),
    outerClaims: [],
    wait: (work) => (options.onWait?.(), work),
    store: async () => options.wrapStore?.(store) ?? store,
  };
  const declarationOf = (name) => ({
    inputs: [],
    optionalInputs: [],
    outputs: [],
    ...recipes[name],
    name,
    identity: identityOf(context.justfile, disk.root, name, options.top ?? disk.root),
    directory: disk.root,
  });

  /** Each of these functions gives the nearest results, which stop at a recipe that has inputs. */
  async function onRecord(needs = [], known = new Map()) {
    const lists = [];
    for (const [name] of needs.map((call) => call.split(' '))) {
      const declaration = declarationOf(name);
      const declares = recipes[name].inputs ?? recipes[name].outputs;
      const record = parseRecord(RecordFile.read(recordPath(declaration.identity)));
      const below = await onRecord(recipes[name].needs, known);
      if (!known.has(name)) known.set(name, declares ? await resultsOnRecord(declaration, context, record, below) : []);
      lists.push(after(below, declaration, known.get(name)));
    }
    return together(lists);
  }

  const after = (nearest, { inputs }, own) => (inputs.length > 0 ? own : [...nearest, ...own]);
  const together = (lists) => [...new Set(lists.flat())];

  async function perform(call) {
    const [name, argument = ''] = call.split(' ');
    const recipe = declarationOf(name);
    const dependencies = options.noDeps ? await onRecord(recipe.needs) : await performAll(recipe.needs ?? []);
    const body = [recipe.text?.(disk) ?? name];
    const run = async () => {
      log.push(`ran ${call}`);
      await recipe.run?.(disk, argument, options);
      return body;
    };
    if (recipe.inputs.length === 0) {
      await context.writes.during(
        { name, outputs: FileSet.of(recipe.outputs, disk.root), mayWriteAnywhere: true, directory: () => disk.root },
        run,
      );
      return after(dependencies, recipe, recipe.outputs.length === 0 ? [] : [await resultOfOutputs(recipe, context)]);
    }
    // jr asks for the adapter between a miss and taking the lock, which makes it the place to overtake a run.
    const legacy = async () => (await options.afterMiss?.(), new LegacyAdapter([]));
    const cached = {
      ...recipe,
      arguments: recipe.hasParameter || argument ? [[argument], [argument]] : [[]],
      variables: Object.entries(options.exports ?? {}),
      environment: (recipe.env ?? []).map((variable) => [variable, options.env?.[variable]]),
      shell: 'sh',
      dependencies,
      log: () => undefined,
      mayRun: true,
      passOnClaim: () => undefined,
      origin: recipe.restores ? { name, recipe: name, justfile: context.justfile, definition: name } : undefined,
      evaluate: async () => body,
      run,
      report(event) {
        if (event.kind === 'skipped' || event.kind === 'restored') log.push(`${event.kind} ${call}`);
        else if (event.kind === 'moved') moved.push(...event.names);
        else reasons.push(`${call} ${event.kind}: ${event.reason ?? event.message}`);
      },
    };
    return after(dependencies, recipe, [await bringUpToDate({ call: cached, context, legacy })]);
  }

  const started = new Map();
  async function performAll(list) {
    const once = (call) => started.get(call) ?? started.set(call, perform(call)).get(call);
    if (options.parallel) await Promise.allSettled(list.map(once));
    const lists = [];
    for (const call of list) lists.push(await once(call));
    return together(lists);
  }

  let error;
  await performAll(calls).catch((thrown) => (error = thrown));
  await context.rechecks.finish();
  await store.finish();
  return { log, reasons, warnings, moved, error };
}

/** A checkout that can run the recipes, and make others that share its store. */
export function world(recipes, files = { 'src/a': 'a' }) {
  const { dir } = project();
  const checkout = (name) => {
    const disk = new Disk(`${dir}/${name}`);
    for (const [file, text] of Object.entries(files)) disk.write(file, text);
    const run = (calls, options) => build(disk, recipes, calls.split(', '), { store: `${dir}/store`, ...options });
    const record = (recipe) => recordPath({ justfile: disk.path('justfile'), name: recipe });
    const log = async (calls, options) => {
      const result = await run(calls, options);
      if (result.error) throw result.error;
      return result.log.join(', ');
    };
    return Object.assign(disk, { run, log, record, checkout });
  };
  return checkout('first');
}
