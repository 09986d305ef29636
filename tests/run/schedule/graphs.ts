// Random justfiles for the scheduler's model test, and what a plain reading of the manual says about them.
import fc from 'fast-check';

const SIZE = 7;
export const CLEAN_UPS = ['down0', 'down1'];

const sometimes = (percent) => fc.nat(99).map((roll) => roll >= 100 - percent);
const call = fc.record({ to: fc.nat(SIZE - 1), argument: fc.constantFrom('a', 'b') });

const recipe = fc.record({
  priors: fc.array(call, { maxLength: 3 }),
  subsequents: fc.oneof({ arbitrary: fc.constant([]), weight: 4 }, fc.array(call, { maxLength: 1 })),
  cleanUps: fc.shuffledSubarray(CLEAN_UPS),
  hasParameter: sometimes(25),
  isService: sometimes(25),
  isParallel: sometimes(30),
  fails: sometimes(12),
  ticks: fc.nat(4),
});

/** Recipes depend only on later ones. The command line names no service, which would never end. */
export function graphs({ services = false, failures = false, parallel = false } = {}) {
  const parts = fc.record({
    recipes: fc.array(recipe, { minLength: SIZE, maxLength: SIZE }),
    named: fc.array(call, { minLength: 1, maxLength: 4 }),
  });
  return parts.map(({ recipes, named }) => {
    const resolve = (calls, first, end) =>
      first >= end
        ? []
        : calls.map(({ to, argument }) => {
            const index = first + (to % (end - first));
            return { name: `r${index}`, argument: recipes[index].hasParameter ? argument : undefined };
          });
    const entries = recipes.map((drawn, index) => {
      const isService = services && drawn.isService && index >= 3;
      const priors = resolve(drawn.priors, index + 1, SIZE);
      const subsequents = resolve(drawn.subsequents, index + 1, SIZE);
      const [fails, isParallel] = [failures && drawn.fails, parallel && drawn.isParallel];
      return [`r${index}`, { ...drawn, priors, subsequents, isService, fails, isParallel }];
    });
    return { recipes: Object.fromEntries(entries), named: resolve(named, 0, 3) };
  });
}

export const idOf = ({ name, argument }) => (argument ? `${name} ${argument}` : name);

/** With `hidesArguments`, they are expressions, which the scheduler cannot know ahead. */
export function justfileOf({ recipes }, hidesArguments = false) {
  const lead = hidesArguments ? '"" + ' : '';
  const written = (calls) => calls.map(({ name, argument }) => (argument ? `(${name} ${lead}"${argument}")` : name));
  const texts = Object.entries(recipes).map(([name, { priors, subsequents, cleanUps, ...traits }]) =>
    [
      ...cleanUps.map((cleanUp) => `[metadata("jr:finally", "${cleanUp}")]\n`),
      traits.isService ? '[metadata("jr:service", "port:1")]\n' : '',
      traits.isParallel ? '[parallel]\n' : '',
      `${name}${traits.hasParameter ? ' x' : ''}: `,
      [...written(priors), ...(subsequents.length > 0 ? ['&&', ...written(subsequents)] : [])].join(' '),
      '\n  body\n',
    ].join(''),
  );
  return texts.join('') + CLEAN_UPS.map((name) => `${name}:\n  body\n`).join('');
}

/** The ids of everything that must have run before the body of recipe `name`. */
export function transitiveDependencies({ recipes }, name) {
  const below = (each) => [...recipes[each.name].priors, ...recipes[each.name].subsequents];
  const all = (calls) => calls.flatMap((each) => [idOf(each), ...all(below(each))]);
  return new Set(all(recipes[name]?.priors ?? []));
}

/** A run in sequence without clean-ups: each body that starts, and each recipe that ends, in order. */
export function sequentialRun({ recipes, named }, keepsGoing) {
  const events = [];
  const runAll = (calls, results) => {
    let isWell = true;
    for (const each of calls) {
      if (!results.has(idOf(each))) results.set(idOf(each), run(each, results));
      isWell &&= results.get(idOf(each));
      if (!isWell && !keepsGoing) break;
    }
    return isWell;
  };
  const run = (each, results) => {
    const { priors, subsequents, fails } = recipes[each.name];
    const isReached = runAll(priors, results);
    if (isReached) events.push({ body: idOf(each) });
    const isWell = isReached && !fails && runAll(subsequents, new Map());
    events.push({ ended: each.name });
    return isWell;
  };
  return { succeeds: runAll(named, new Map()), events };
}

/** For each clean-up, the positions in `events` of the last of each group of recipes that share a dependency. */
export function lastSharers(graph, events, cleanUp) {
  let groups = [];
  for (const [position, { ended }] of events.entries()) {
    if (!graph.recipes[ended]?.cleanUps.includes(cleanUp)) continue;
    const own = [...transitiveDependencies(graph, ended)];
    const joined = groups.filter(({ ids }) => ids.some((id) => own.includes(id)));
    groups = groups.filter((group) => !joined.includes(group));
    groups.push({ position, ids: [...own, ...joined.flatMap(({ ids }) => ids)] });
  }
  return groups.map(({ position }) => position);
}
