// Long, badly formatted justfiles. The diff of `--fmt --check` takes shortcuts that only hundreds of lines reach.
import { Random } from './random.js';

function comments(random: Random): string {
  const [blank, padded] = [random.next() / 2, random.pick([0.01, 0.05, 0.2, 0.5])];
  const vocabulary = random.pick([2, 5, 20, 100, 1000, 100_000]);
  const line = (): string =>
    random.chance(blank) ? '\n' : `# ${random.below(vocabulary)}${random.maybe(padded, ' ')}\n`;
  return random.several(random.pick([30, 300, 1500, 6000]), line).join('');
}

function recipes(random: Random): string {
  const [sloppy, lists] = [random.pick([0.05, 0.5, 1]), random.pick([0, 0, 0.3])];
  const element = (): string => `  "${random.below(random.pick([3, 1000]))}",\n`;
  const list = (index: number): string =>
    `v${index} := [\n${random.several(random.pick([5, 50, 700]), element).join('')}]\n`;
  const recipe = (index: number): string => {
    const indent = random.chance(sloppy) ? random.pick(['  ', '\t']) : '    ';
    const command = (): string =>
      `${indent}${random.pick(['fi', 'done\n', `echo ${random.below(5)}`, `echo ${random.below(500)}`])}\n`;
    return [
      random.maybe(0.5, `# doc ${random.below(50)}\n`),
      random.pick(['', '[private]\n', '[group: "a"]\n', '[private, no-cd]\n']),
      `r${index}${random.maybe(sloppy / 2, ' ')}:\n`,
      ...random.several(random.pick([3, 3, 12, 80]), command),
    ].join('');
  };
  const item = (index: number): string =>
    (random.chance(lists) ? list : recipe)(index) + random.pick(['\n', '\n', '\n', '', '\n\n']);
  return `set lists\n${random.several(random.pick([10, 40, 150, 500]), item).join('')}`;
}

export function generateUntidy(seed: number): string {
  const random = new Random(seed);
  const text = random.pick([comments, recipes])(random);
  return random.chance(0.1) ? text.replaceAll('\n', '\r\n') : text;
}
