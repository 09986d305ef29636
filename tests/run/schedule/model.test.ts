// The real scheduler on random graphs, with bodies that only take turns of the event loop.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { JrError } from '../../../src/diagnostics/error.js';
import { Job } from '../../../src/run/execute/job.js';
import { runLinewise } from '../../../src/run/execute/linewise.js';
import { RunGraph } from '../../../src/run/graph/graph.js';
import { parseInvocations } from '../../../src/run/invoke/invocations.js';
import { runRecipes } from '../../../src/run/run.js';
import { probeFor } from '../../../src/run/lifetime/readiness/probes.js';
// Loaded now, so that no tick of a run goes by in waiting for them.
import '../../../src/run/lifetime/services.js';
import '../../../src/run/lifetime/lifetimes.js';
import { Supervisor } from '../../../src/system/process/supervisor.js';
import { compile, requestFor } from '../../support/compile.js';
import { CLEAN_UPS, graphs, idOf, justfileOf, lastSharers, sequentialRun, transitiveDependencies } from './graphs.js';

vi.mock('../../../src/run/execute/linewise.js');
vi.mock('../../../src/run/lifetime/readiness/probes.js');
vi.mock('../../../src/system/process/stop.js');

const RUNS = { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 80) };
const MOST_TICKS = 20_000;
const tick = () => new Promise(setImmediate);
const idOfJob = (job) => [job.recipe.name, ...job.args].join(' ');
const nameOf = (id) => id.split(' ')[0];

/** `stopAt` and `deathAt` are the ticks at which the run times out, and at which its running services die. */
async function simulate(graph, flags, { hidesArguments = false, stopAt = -1, deathAt = -1 } = {}) {
  const events = [];
  const stopped = new Map();
  const ready = new Set();
  let now = 0;
  vi.spyOn(Job.prototype, 'stop').mockImplementation(function (reason) {
    stopped.set(this, reason);
  });
  const pass = async (job) => {
    await tick();
    job.supervisor.throwIfStopped();
    if (stopped.has(job)) throw stopped.get(job);
  };
  vi.mocked(probeFor).mockImplementation(async (job) => ({
    async untilReady(signal) {
      while (!ready.has(job) && !signal.aborted) await tick();
    },
  }));
  vi.mocked(runLinewise).mockImplementation(async (job) => {
    const { ticks = 1, fails, isService } = graph.recipes[job.recipe.name] ?? {};
    const note = (kind) => events.push({ kind, id: idOfJob(job), isService });
    note('start');
    try {
      for (let left = ticks; left >= 0; left--) await pass(job);
      if (fails) throw new JrError('failed', { exitCode: 3 });
      note('success');
      ready.add(job);
      if (!isService) return [];
      while (now !== deathAt) await pass(job);
      note('death');
      throw new JrError('died', { exitCode: 4 });
    } finally {
      note('end');
    }
  });

  const root = await compile(justfileOf(graph, hidesArguments));
  const invocations = await parseInvocations(root, graph.named.map(idOf).join(' ').split(' '));
  const supervisor = new Supervisor();
  let exitCode;
  runRecipes(
    new RunGraph({ root, invocations }, requestFor('--quiet', ...flags).config),
    supervisor,
    () => undefined,
  ).then(
    () => (exitCode = 0),
    (error) => (exitCode = error instanceof JrError ? error.exitCode : error),
  );
  for (; exitCode === undefined; now++) {
    if (now === stopAt) void supervisor.stop(new JrError('timed out', { kind: 'stopped', exitCode: 124 }), 'all');
    if (now > MOST_TICKS) throw new Error('the run hangs');
    await tick();
  }
  await supervisor.close();
  return { exitCode, events, bodies: events.filter(({ kind }) => kind === 'start').map(({ id }) => id) };
}

/** The breaches of what must hold however a run goes. */
function faultsOf(graph, { events }, jobs = Infinity) {
  const [faults, running, succeeded, up] = [[], [], new Set(), new Set()];
  const isService = (id) => graph.recipes[nameOf(id)]?.isService;
  let hasDied = false;
  for (const [position, { kind, id }] of events.entries()) {
    const demand = (holds, fault) => holds || faults.push(`${id}, at ${position}: ${fault}`);
    const needs = [...transitiveDependencies(graph, nameOf(id))];
    hasDied ||= kind === 'death';
    demand(hasDied || needs.filter(isService).every((service) => up.has(service)), 'a service of its is not up');
    if (kind === 'start') {
      demand(
        needs.every((need) => succeeded.has(need)),
        'a dependency has not succeeded',
      );
      demand(!isService(id) || !(running.includes(id) || up.has(id)), 'it is running already');
      demand(running.push(id) <= jobs, 'too many jobs');
    }
    if (kind === 'success') succeeded.add(id);
    if (kind === 'success' && isService(id)) {
      up.add(id);
      running.splice(running.indexOf(id), 1);
    }
    if (kind !== 'end') continue;
    if (!up.delete(id)) running.splice(running.indexOf(id), 1);
    const later = events.slice(position).map((event) => event.id);
    for (const name of graph.recipes[nameOf(id)]?.cleanUps ?? []) demand(later.includes(name), `${name} never follows`);
  }
  faults.push(...[...running, ...up].map((id) => `${id} is left running`));
  return faults.length === 0 ? [] : [...faults, events.map(({ kind, id }) => `${kind} ${id}`).join(', ')];
}

const count = (list, item) => list.filter((each) => each === item).length;
const check = (...parts) => fc.assert(fc.asyncProperty(...parts), RUNS);

test('in sequence, a shared clean-up runs once, straight after the last of its recipes', async () => {
  await check(graphs(), async (graph) => {
    const { events } = sequentialRun(graph, false);
    const expected = events.flatMap(({ body, ended }, position) =>
      body
        ? [body]
        : graph.recipes[ended].cleanUps.filter((name) => lastSharers(graph, events, name).includes(position)),
    );
    expect(await simulate(graph, [])).toMatchObject({ exitCode: 0, bodies: expected });
  });
});

test('in sequence, failures leave out what a plain interpreter would, and no clean-up', async () => {
  const flags = fc.constantFrom([], ['--keep-going'], ['--fail-fast']);
  await check(graphs({ failures: true }), flags, fc.boolean(), async (graph, given, hidesArguments) => {
    const { succeeds, events } = sequentialRun(graph, given.includes('--keep-going'));
    const run = await simulate(graph, given, { hidesArguments });
    expect(faultsOf(graph, run, 1)).toEqual([]);
    expect(run.exitCode).toBe(succeeds ? 0 : 3);
    expect(run.bodies.filter((id) => !CLEAN_UPS.includes(id))).toEqual(events.flatMap(({ body }) => body ?? []));
    // An argument that was never evaluated may have been any, so then the groups are not known.
    if (hidesArguments && !succeeds) return;
    for (const name of CLEAN_UPS) expect(count(run.bodies, name)).toBe(lastSharers(graph, events, name).length);
  });
});

test('in parallel, the same bodies and as many clean-ups run as in sequence', async () => {
  const flags = fc.constantFrom([], ['--parallel']);
  await check(graphs({ parallel: true }), flags, fc.boolean(), async (graph, given, hidesArguments) => {
    const run = await simulate(graph, given, { hidesArguments });
    expect(faultsOf(graph, run)).toEqual([]);
    expect(run.bodies.toSorted()).toEqual((await simulate(graph, ['--jobs', '1'])).bodies.toSorted());
    const { events } = sequentialRun(graph, false);
    for (const name of CLEAN_UPS) expect(count(run.bodies, name)).toBe(lastSharers(graph, events, name).length);
  });
});

test('in sequence, a service runs only while a recipe that needs it has yet to end', async () => {
  await check(graphs({ services: true }), async (graph) => {
    const run = await simulate(graph, []);
    expect(faultsOf(graph, run, 1)).toEqual([]);
    expect(run.exitCode).toBe(0);
    const up = new Set();
    for (const [position, { kind, id, isService }] of run.events.entries()) {
      if (isService && kind === 'success') up.add(id);
      if (isService && kind === 'end') up.delete(id);
      if (kind !== 'start') continue;
      const later = run.events.slice(position).flatMap((event) => [...transitiveDependencies(graph, nameOf(event.id))]);
      // The recipes after a service's `&&` run while it does.
      const isKept = (service) => later.includes(service) || graph.recipes[nameOf(service)].subsequents.length > 0;
      expect([...up].filter((service) => !isKept(service))).toEqual([]);
    }
  });
});

test('whatever the flags, failures, deaths and timeouts, a run ends, in order and with nothing left', async () => {
  const options = fc.record({
    parallel: fc.constantFrom([], ['--parallel']),
    failure: fc.constantFrom([], ['--keep-going'], ['--fail-fast']),
    jobs: fc.constantFrom(1, 2, 99),
    hidesArguments: fc.boolean(),
    stopAt: fc.oneof(fc.constant(-1), fc.nat(30)),
    deathAt: fc.oneof(fc.constant(-1), fc.nat(30)),
  });
  const anyGraph = graphs({ services: true, failures: true, parallel: true });
  await check(anyGraph, options, async (graph, { parallel, failure, jobs, ...rest }) => {
    const run = await simulate(graph, [...parallel, ...failure, '--jobs', String(jobs)], rest);
    expect(faultsOf(graph, run, jobs)).toEqual([]);
    const hasFailed = run.events.some(({ kind, id }) => kind === 'death' || graph.recipes[nameOf(id)]?.fails);
    const mustGoOn = failure.includes('--keep-going') && rest.stopAt < 0;
    const free = graph.named.filter(({ name }) => mustGoOn && graph.recipes[name].priors.length === 0);
    expect(run.bodies).toEqual(expect.arrayContaining(free.map(idOf)));
    const mayTimeOut = rest.stopAt < 0 ? [] : [124];
    expect([...(hasFailed ? [3, 4] : [0]), ...mayTimeOut]).toContain(run.exitCode);
  });
});
