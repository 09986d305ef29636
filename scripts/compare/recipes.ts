import { expression, stringLiteral, value, type Vocabulary } from './expressions.js';
import type { Random } from './random.js';

export interface RecipeShape {
  readonly name: string;
  /** How many arguments a dependency on it passes. */
  readonly arity: number;
  /** Command-line arguments that suit it. */
  readonly args: readonly string[];
}

const PLATFORMS = ['linux', 'unix', 'windows', 'macos', 'linux, macos'];
const COMMENTS = [
  '# plain',
  '#tight',
  '#  wide  ',
  '#',
  '# with `code` and `more',
  '# é 日本語',
  '## two',
  '#!bang',
  '#\ttab',
];

export function comment(random: Random): string {
  return random.pick(COMMENTS);
}

export function platformAttribute(random: Random, probability: number): string {
  return random.maybe(probability, `[${random.pick(PLATFORMS)}]\n`);
}

export function groupAttributes(random: Random): string[] {
  return random
    .sample(['a', 'B', 'two words', 'é'], 2)
    .map((group) => random.pick([`group('${group}')`, `group: "${group}"`]));
}

function argAttribute(
  random: Random,
  name: string,
  isVariadic: boolean,
  hasDefault: boolean,
  words: Vocabulary,
): { readonly text: string; readonly args: string[] } {
  const constant = { ...words, names: [], constant: true };
  const option = random.pick(['', 'long', `long='${name}-o'`, 'short', `long, short='${name[0]!.toUpperCase()}'`]);
  const kind =
    option === ''
      ? ''
      : random.pick([
          '',
          '',
          `value=${expression(random, words, 1)}`,
          ...(words.lists ? ['multiple', ...(hasDefault ? [] : ['flag'])] : []),
        ]);
  const keys = [
    option,
    kind,
    random.maybe(0.4, `help=${expression(random, constant, 1)}`),
    random.maybe(kind === 'flag' ? 0 : 0.3, `pattern='${random.pick(['.*', 'v|w', '(?s).+'])}'`),
    random.maybe(
      words.lists && (isVariadic || kind === 'multiple') ? 0.5 : 0,
      random.pick(["min='1'", "max='2'", "min='0', max='1'"]),
    ),
  ];
  const label = option === 'short' ? `-${name[0]}` : option.startsWith('long=') ? `--${name}-o` : `--${name}`;
  const args =
    option === '' ? ['v'] : /^(?:flag|value)/.test(kind) ? [label] : random.pick([[label, 'v'], [`${label}=w`]]);
  return { text: `arg(${[`'${name}'`, ...random.shuffled(keys.filter(Boolean))].join(', ')})`, args };
}

function body(random: Random, words: Vocabulary, isScript: boolean, hasShebang: boolean): string {
  const indentation = random.pick(['  ', '    ', '\t', ' ']);
  const piece = (): string =>
    random.pick([
      () => 'echo',
      () => 'a "b"',
      () => '{{{{x}}',
      () => '$v é',
      () => `{{${random.pick(['', ' '])}${expression(random, words)}${random.pick([' ', '  '])}}}`,
    ])();
  const line = (): string => {
    const text =
      random.pick(['', '', '', '@', '-', '@-', '?', '# ', isScript ? '  ' : '']) +
      [piece(), ...random.several(2, piece)].join(' ');
    return `${indentation}${text}${random.pick(['', '', '', ' ', ` \\\n${indentation}  more`, '\n', `\n${indentation}\n`])}\n`;
  };
  return (hasShebang ? `${indentation}#!/usr/bin/env sh\n` : '') + random.several(3, line).join('');
}

function otherAttributes(random: Random, outer: Vocabulary, inner: Vocabulary, isScript: boolean): string[] {
  const constant = { ...outer, names: [], constant: true };
  const choices = [
    'private',
    random.pick(['no-cd', `working-directory(${expression(random, inner, 1)})`]),
    random.pick(['no-exit-message', 'exit-message']),
    'no-quiet',
    'positional-arguments',
    random.pick(['confirm', `confirm(${expression(random, inner, 1)})`]),
    random.pick(['doc', `doc(${expression(random, constant, 1)})`, `doc: ${stringLiteral(random)}`]),
    random.pick(['continue', "continue('SIGQUIT', 'SIGHUP')"]),
    `env('${random.pick(['K', 'J'])}', ${expression(random, outer, 1)})`,
    `env(${stringLiteral(random)}, 'v')`,
    `metadata(${stringLiteral(random)}${random.maybe(0.5, `, ${stringLiteral(random)}`)})`,
    `metadata('a', "b")`,
    "timestamp('at')",
    ...(isScript
      ? ["extension('.x')", random.pick(['cache', `cache(inputs=${expression(random, inner, 1)}, extra='e')`])]
      : []),
  ];
  return [
    ...(random.chance(0.5) ? random.sample(choices, 3) : []),
    ...(random.chance(0.4) ? groupAttributes(random) : []),
    ...(random.chance(0.03) ? ['default'] : []),
  ];
}

/** A recipe that may depend on any of `earlier`. */
export function recipe(
  random: Random,
  name: string,
  earlier: readonly RecipeShape[],
  outer: Vocabulary,
): { readonly text: string; readonly shape: RecipeShape } {
  const names = random.sample(['p', 'q', 'target', 'a_very_long_parameter_name_to_fill_the_column'], 3);
  const firstDefault = random.below(names.length + 1);
  const attributes: string[] = [];
  const args: string[] = [];
  const parameters = names.map((parameter, index) => {
    const sigil = index === names.length - 1 ? random.pick(['', '', '+', '*']) : '';
    const hasDefault = index >= firstDefault;
    const described = random.chance(0.3) ? argAttribute(random, parameter, sigil !== '', hasDefault, outer) : undefined;
    if (described) attributes.push(described.text);
    if (!hasDefault || random.chance(0.5)) args.push(...(described?.args ?? ['v']));
    return `${sigil}${random.maybe(0.2, '$')}${parameter}${hasDefault ? `=${value(random, { ...outer, names: [...outer.names, ...names.slice(0, index)] }, 1)}` : ''}`;
  });
  const inner = { ...outer, names: [...outer.names, ...names] };
  const dependency = ({ name: target, arity }: RecipeShape): string => {
    const given = Array.from({ length: arity }, () =>
      random.chance(0.7) || inner.names.length === 0 ? stringLiteral(random) : `${random.pick(inner.names)} `,
    );
    if (arity > 0 && outer.lists && random.chance(0.3)) return `*(${target} *['v', 'w'] ${given.slice(1).join(' ')})`;
    return arity === 0 && random.chance(0.8) ? target : `(${[target, ...given].join(' ')})`;
  };
  const [priors, subsequents] = [
    random.sample(earlier, 2).map(dependency),
    random.chance(0.2) ? random.sample(earlier, 2).map(dependency) : [],
  ];
  const kind = random.pick(['line', 'line', 'line', 'shebang', 'script']);
  if (kind === 'script') attributes.push(random.pick(['script', "script('sh', '-e')"]));
  attributes.push(...otherAttributes(random, outer, inner, kind !== 'line'));
  const shuffled = random.shuffled(attributes);
  const attributeLines =
    shuffled.length === 0
      ? ''
      : `[${shuffled.reduce((text, next) => text + random.pick([', ', ']\n[', ']\n[']) + next)}]\n`;
  const header = `${random.maybe(0.15, '@')}${[name, ...parameters].join(' ')}:${['', ...priors].join(' ')}${subsequents.length > 0 ? ` && ${subsequents.join(' ')}` : ''}`;
  const text = `${random.maybe(0.5, `${comment(random)}\n`)}${platformAttribute(random, 0.04)}${attributeLines}${header}${random.maybe(0.1, ` ${comment(random)}`)}\n${body(random, inner, kind !== 'line', kind === 'shebang')}`;
  return { text, shape: { name, arity: firstDefault + random.below(names.length - firstDefault + 1), args } };
}
