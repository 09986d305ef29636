// The `[cache]` attribute. jr computes the same keys as just, so that one `.justcache` serves both tools.
import { type CacheAttribute, inputHashes, isHit, runUnlessCached } from '../../cache/just/entry.js';
import { compareText } from '../../diagnostics/text.js';
import { childVariable } from '../../evaluate/environment.js';
import type { Recipe } from '../../model/justfile.js';
import { recipePath } from '../../model/repeats.js';
import type { Value } from '../../model/value.js';
import { type Json, toJson } from '../../present/json-text.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import { hashText } from '../../system/files/hash.js';
import { SGR } from '../../system/style.js';
import type { Job } from './job.js';
import { reportWait } from './lock-wait.js';
import { decide } from './progress.js';
import type { Script } from './script.js';

export const CACHE_HIT = 'its `[cache]` has an entry';

/** The recipe's path as just knows it, without the directory that `jr:needs` may have put in front. */
function pathInJustfile({ module, name }: Recipe): string {
  return recipePath(module.path, name);
}

async function keyValue({ recipe, evaluator }: Job, key: string): Promise<Value | undefined> {
  const expression = attributeOf(recipe.node, 'cache')!.keys.get(key)?.value;
  return expression && evaluator.value(expression);
}

function sortedMap(entries: Iterable<readonly [string, Json]>): Json {
  return new Map([...entries].sort(([a], [b]) => compareText(a, b)));
}

async function cacheKeyOf(job: Job, { lines, interpreter, hasShebang, extension }: Script): Promise<string> {
  const directory = await job.workingDirectory();
  const exports = job.evaluator.exports();
  const variables = await keyValue(job, 'environment');
  const extra = await keyValue(job, 'extra');
  const inputs = await keyValue(job, 'inputs');
  return toJson({
    body: lines,
    environment: sortedMap(variables?.map((name) => [name, childVariable(exports, name)]) ?? exports),
    executor: hasShebang
      ? { type: 'shebang', argument: interpreter.args[0], interpreter: interpreter.program }
      : { type: 'command', command: interpreter.program, arguments: interpreter.args },
    extension,
    extra,
    inputs: inputs && sortedMap(await inputHashes(inputs, directory)),
    positional: job.positionalArguments,
    recipe: pathInJustfile(job.recipe),
    working_directory: directory,
  });
}

/** Indents compact JSON as text. Parsing it again would move keys that look like numbers to the front. */
function indented(json: string): string {
  let depth = 0;
  const lineBreak = (change: number): string => `\n${'  '.repeat((depth += change))}`;
  return json.replace(/"(?:\\.|[^"\\])*"|\[\]|\{\}|[[\]{},:]/g, (token) => {
    if (token === '[' || token === '{') return token + lineBreak(1);
    if (token === ']' || token === '}') return lineBreak(-1) + token;
    return token === ',' ? token + lineBreak(0) : token === ':' ? ': ' : token;
  });
}

async function attributeOfJob(job: Job): Promise<CacheAttribute> {
  return {
    name: job.recipe.name,
    path: pathInJustfile(job.recipe),
    justfile: job.live.root.ast.source.path,
    directory: await job.workingDirectory(),
    outputs: (await keyValue(job, 'outputs')) ?? [],
  };
}

export async function isCacheHit(job: Job, script: Script): Promise<boolean> {
  const hash = await hashText('blake3', await cacheKeyOf(job, script));
  return isHit(await attributeOfJob(job), hash);
}

export async function runCached(job: Job, script: Script, run: () => Promise<void>): Promise<void> {
  const { config, channel } = job;
  const key = await cacheKeyOf(job, script);
  const cached = await attributeOfJob(job);
  const hash = await hashText('blake3', key);
  if (config.verbosity > 1)
    channel.log(`${job.paint(SGR.boldCyan, `===> cache key ${hash}:`)}\n${job.paint(SGR.blue, indented(key))}`);
  const wait = (work: Promise<void>): Promise<void> => job.supervisor.unlessStopped(work);
  const result = await runUnlessCached(cached, hash, wait, (pid) => reportWait(job, pid), run);
  if (result === 'ran') return;
  decide(job.progress, 'skip', CACHE_HIT);
  if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, '===> cache hit, skipping invocation'));
}
