// Seeded pairs of texts, in the shapes at which the diff changes its method.
import { Random } from '../../scripts/compare/random.js';

const lines = (length, make) => Array.from({ length }, make);

const SHAPES = {
  'short, with many repeats': (random) => [0, 1].map(() => random.several(14, () => random.below(4))),

  'too different to search in full': (random, shared) => [0, 1].map(() => lines(300 + random.below(200), shared)),

  'a few lines against very many': (random, shared) => [
    lines(random.pick([5, 64, 65]), shared),
    lines(random.pick([511, 512, 700]), shared),
  ],

  'long runs behind stray lines': (random, shared) => {
    const runs = lines(2, () => lines(random.pick([95, 96, 97, 130]), shared));
    const strayed = runs.flatMap((run) => [...lines(random.pick([1, 4, 5]), shared), ...run]);
    return [runs.flat(), [...strayed, ...lines(random.pick([150, 300, 500]), shared)]];
  },

  'large, with lines that the other lacks': (random) =>
    ['old', 'new'].map((side) => {
      const [lacking, words] = [random.pick([0, 0.3, 0.75, 0.75, 0.95]), random.pick([3, 3, 30])];
      const line = () => (random.chance(lacking) ? side : random.below(words));
      return lines(random.pick([511, 512, 600, 900]), line);
    }),

  'large, with next to nothing in common': (random) => {
    const [size, common] = [random.pick([600, 2047, 2048]), random.pick([1, 2, 3])];
    return ['old', 'new'].map((side) =>
      lines(size - common, () => side).toSpliced(random.pick([0, 8, 9, 300]), 0, ...lines(common, (_, index) => index)),
    );
  },

  'huge, with runs between changes': (random, shared) => {
    const runs = lines(1400, () => random.several(30, shared));
    return [0, 1].map(() => runs.flatMap((run) => [...run, ...random.several(20, shared)]));
  },
};

export function textPair(shape, seed) {
  const random = new Random(seed);
  const vocabulary = random.pick([2, 5, 20]);
  const sides = SHAPES[shape](random, () => random.below(vocabulary));
  return (random.chance(0.5) ? sides : sides.toReversed()).map((side) => side.map((line) => `${line}\n`).join(''));
}
