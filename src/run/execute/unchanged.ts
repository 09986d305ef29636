// `[metadata("jr:inputs", …)]`: skips a recipe when nothing that it depends on has changed.
import { relative } from 'node:path';
import type { RunMemory } from './outcome.js';
import { shellOf } from '../../model/settings.js';
import { attributesOf, textsOf } from '../../syntax/attribute-table.js';
import { cryptoModule } from '../../system/builtin.js';
import { isFile } from '../../system/files/files.js';
import { hashText } from '../../system/files/hash.js';
import { fileName, joinPath } from '../../system/files/paths.js';
import { HOST } from '../../system/platform.js';
import { SGR } from '../../system/style.js';
import { cacheDirectoryOf, withEntry } from '../../cache/directory.js';
import { inputChange, type InputFiles, surveyInputs } from '../../fileset/input-files.js';
import type { Job } from './job.js';
import { evaluateCommands } from './linewise.js';
import { FileSet } from '../../fileset/file-set.js';
import { readRecord, type Run, type RunRecord, writeRecord } from '../../cache/record.js';
import { evaluateLines } from './script.js';

/** Runs the body and returns its evaluated text. It is given that text if it is known already. */
type BodyRunner = (known: readonly string[] | undefined) => Promise<readonly string[]>;

class Check {
  /** The evaluated body, once comparing has needed it. */
  body: readonly string[] | undefined;

  constructor(
    private readonly job: Job,
    private readonly directory: string,
    readonly salt: string,
  ) {}

  argumentsHash(): Promise<string> {
    return this.hash(
      this.job.recipe.parameters.map(({ name }) => this.job.evaluator.scope.lookup(name)).concat([this.job.args]),
    );
  }

  variablesHash(): Promise<string> {
    return this.hash([...this.job.evaluator.exports()].sort());
  }

  /** What runs the body counts as part of it. */
  bodyHash(body: readonly string[]): Promise<string> {
    const {
      recipe: { node, module, isScript },
      config,
    } = this.job;
    const runner = isScript
      ? [module.settings['script-interpreter'], ...attributesOf(node, 'script').map(textsOf)]
      : shellOf(module.settings, config, HOST);
    return this.hash([body, runner, relative(this.job.live.root.directory, this.directory)]);
  }

  missingOutput(): string | undefined {
    return FileSet.of(this.job.recipe.extensions.outputs, this.directory).included.find(
      (output) => !new FileSet([output]).hasEntries(),
    )?.text;
  }

  /** The body comes last, because evaluating it may run backticks. */
  async reasonToRun(record: RunRecord | undefined, files: InputFiles): Promise<string | undefined> {
    const { job } = this;
    if (job.config.noCache) return '`--no-cache` is given';
    if (!record || record.runs.length === 0) return 'there is no record of a successful run';
    const change = inputChange(record.files, files);
    if (change) return change;
    const args = await this.argumentsHash();
    const run = record.runs.find((candidate) => candidate.arguments === args);
    if (!run) return 'its arguments changed';
    if (run.variables !== (await this.variablesHash())) return 'its exported variables changed';
    const missing = this.missingOutput();
    if (missing !== undefined) return `output \`${missing}\` is missing`;
    // A line may read what an earlier line makes, and so fail to evaluate ahead of its turn.
    this.body = await (job.recipe.isScript ? evaluateLines(job) : evaluateCommands(job).catch(() => undefined));
    return this.body && run.body === (await this.bodyHash(this.body)) ? undefined : 'its body changed';
  }

  private hash(value: unknown): Promise<string> {
    return hashText('sha256', this.salt + JSON.stringify(value));
  }
}

function hasNewStamps(before: InputFiles, after: InputFiles): boolean {
  for (const [name, file] of after) if (before.get(name)?.[0] !== file[0]) return true;
  return false;
}

async function runOrSkip(job: Job, { confirmed }: RunMemory, path: string, runBody: BodyRunner): Promise<void> {
  const { recipe, config, channel } = job;
  const directory = await job.workingDirectory();
  const record = readRecord(path);
  const check = new Check(job, directory, record?.salt ?? cryptoModule().randomUUID());
  const files = await surveyInputs(recipe, directory, record?.files ?? new Map());
  const reason = await check.reasonToRun(record, files);
  const args = await check.argumentsHash();
  const current = confirmed
    .set(recipe, confirmed.get(recipe) ?? new Set())
    .get(recipe)!
    .add(args);
  const save = (runs: readonly Run[]): void =>
    writeRecord(path, { recipe: recipe.path, salt: check.salt, files, runs });

  if (reason === undefined) {
    if (hasNewStamps(record!.files, files)) save(record!.runs);
    if (!config.quiet) channel.log(`skipping \`${recipe.path}\`: up to date`);
    return;
  }
  if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, `===> \`${recipe.path}\` runs because ${reason}`));
  const others =
    record && !inputChange(record.files, files)
      ? record.runs.filter((run) => run.arguments !== args && current.has(run.arguments))
      : [];
  // Forgotten first, so that a run that fails or is killed leaves nothing to match.
  if (record) save(others);
  const body = await runBody(check.body);
  if (job.wasInterrupted) return;
  const missing = check.missingOutput();
  if (missing !== undefined)
    channel.log(`warning: \`${recipe.path}\` did not create its output \`${missing}\`, so it will run again`);
  else save([...others, { arguments: args, variables: await check.variablesHash(), body: await check.bodyHash(body) }]);
}

export async function runUnlessUnchanged(job: Job, memory: RunMemory, runBody: BodyRunner): Promise<void> {
  const {
    live: { root },
    recipe,
    config,
  } = job;
  const name = `jr-${await hashText('sha256', JSON.stringify([fileName(root.ast.source.path), recipe.path]))}`;
  // `--no-cache` starts no record, but must not leave one that no longer describes the outputs.
  if (config.noCache && !isFile(joinPath(cacheDirectoryOf(root.ast.source.path), `${name}.json`)))
    await runBody(undefined);
  else await withEntry(root.ast.source.path, name, job.supervisor, (path) => runOrSkip(job, memory, path, runBody));
}
