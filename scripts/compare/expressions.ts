import type { Random } from './random.js';

const TEXTS = [
  '',
  'a',
  'b',
  'true',
  '0',
  'foo bar',
  ' pad ',
  'a/b.c',
  '/',
  '/usr/lib/x.tar.gz',
  '../a/./b/',
  '.hidden',
  'a//b/..',
  'x.',
  'XMLHttpRequest2Go',
  'snake_case-mix ABc',
  'é',
  'ΟΔΟΣ ǅß',
  '日本語',
  '😀',
  '👩‍💻',
  'e\u0301',
  '1.2.3',
  '$HOME',
  '{{',
  '{{{{',
  '}}',
  '#',
  '%',
  '$1-${x}',
  'a,b,,c',
];
const ESCAPES = ['\\n', '\\t', '\\r', '\\\\', '\\"', '\\u{1F916}', '\\u{85}', '\\\n'];
const PATTERNS = ['a', '^a.*', '\\w+', '(?i)FOO', '[[:alpha:]]', '(?P<x>\\d)', 'a*', '\\b', '(.)(.)', '\\s+|/', '^$'];
const VERSIONS = [
  '1.2.3',
  '0.0.3',
  '0.2.0',
  '2.0.0',
  '1.2.3-rc.1',
  '1.2.3-rc.10',
  '1.2.3-alpha',
  '1.3.0+build',
  '1.2.0',
  '0.0.0',
  '1.2',
];
const REQUIREMENTS = [
  '1',
  '1.2',
  '1.2.3',
  '0',
  '0.0',
  '0.2',
  '0.0.3',
  '1.2.3-rc.2',
  '1.*',
  '1.2.x',
  '*',
  '1.*.*',
  '0.0.*',
  '2.0.0+b',
];
const UNARY = [
  'capitalize',
  'clean',
  'encode_uri_component',
  'kebabcase',
  'lowercamelcase',
  'lowercase',
  'quote',
  'shoutykebabcase',
  'shoutysnakecase',
  'snakecase',
  'titlecase',
  'trim',
  'trim_end',
  'trim_start',
  'uppercamelcase',
  'uppercase',
  'absolute_path',
  'path_exists',
  'len',
];
const FALLIBLE = ['extension', 'file_name', 'file_stem', 'parent_dir', 'without_extension', 'sha256', 'blake3'];
const BINARY = [
  'append',
  'prepend',
  'join',
  'trim_end_match',
  'trim_end_matches',
  'trim_start_match',
  'trim_start_matches',
];
const NULLARY = [
  'arch',
  'os',
  'os_family',
  'justfile',
  'justfile_dir',
  'source_file',
  'module_path',
  'module_directory',
  'is_dependency',
  'invocation_directory_native',
  'just_version',
  'home_dir',
  'config_directory',
];

/** What an expression may use. */
export interface Vocabulary {
  readonly names: readonly string[];
  readonly functions: readonly { readonly name: string; readonly arity: number }[];
  readonly lists: boolean;
  /** No calls and no backticks. */
  readonly constant?: boolean;
}

export function stringLiteral(random: Random): string {
  const text = random.pick(TEXTS);
  const indented = (): string =>
    `${random.pick(['\n', '', ' \n'])}  ${text}\n${random.pick(['', '\n', '    deeper\n', '\t\n'])}  z${random.pick(['', '\n', '\n  '])}`;
  return random.pick([
    () => `'${text}'`,
    () => `'${text}'`,
    () => `"${text}"`,
    () => `"${text}${random.pick(ESCAPES)}${random.pick(TEXTS)}"`,
    () => `'''${indented()}'''`,
    () => `"""${indented()}${random.maybe(0.3, random.pick(ESCAPES))}"""`,
    () => `x'${random.pick(['~', '~/a', '~a', '$HOME/a', '${NOPE:-d}', '$$', 'a$', '${HOME', '${HOME}~'])}'`,
  ])();
}

function call(random: Random, words: Vocabulary, depth: number): string {
  const argument = (): string => expression(random, words, depth - 1);
  const requirement = (): string =>
    random.pick(['', '', '=', '>', '>=', '<', '<= ', '~', '^']) + random.pick(REQUIREMENTS);
  const forms = [
    () => `${random.pick(UNARY)}(${argument()})`,
    () => `${random.pick(UNARY)}(${argument()}${random.maybe(0.2, ',')})`,
    () => `${random.pick(BINARY)}(${argument()},${random.pick([' ', '', '\n  '])}${argument()})`,
    () => `${random.pick(NULLARY)}()`,
    () => `${random.pick(FALLIBLE)}(${stringLiteral(random)})`,
    () => `replace(${argument()}, ${stringLiteral(random)}, ${stringLiteral(random)})`,
    () =>
      `replace_regex(${argument()}, '${random.pick(PATTERNS)}', '${random.pick(['-', '$0$0', '${1}x', '$x', '$$', ''])}')`,
    () =>
      `semver_matches('${random.pick(VERSIONS)}', '${[requirement(), ...random.several(1, requirement)].join(', ')}')`,
    () => `env('${random.pick(['HOME', 'NOPE'])}', ${argument()})`,
    () =>
      `style('${random.pick(['error', 'bold', 'bg:red', '#abc', '17', 'stdout'])}'${random.maybe(0.5, `, ${argument()}`)})`,
    () => `shell('true'${random.maybe(0.5, `, ${argument()}`)})`,
    ...words.functions.map(
      ({ name, arity }) =>
        () =>
          `${name}(${Array.from({ length: arity }, argument).join(', ')})`,
    ),
    ...(words.lists
      ? [
          () => `${random.pick(['show', 'split', 'join_list', 'show', 'bool'])}(${argument()})`,
          () => `split(${argument()}, ${stringLiteral(random)})`,
        ]
      : []),
  ];
  return random.pick(forms)();
}

/** What may stand as a parameter's default. */
export function value(random: Random, words: Vocabulary, depth: number): string {
  const inner = (): string => expression(random, words, depth - 1);
  const name = (): string =>
    random.pick(words.names.length > 0 && random.chance(0.8) ? words.names : ['HEX', 'BOLD', 'PATH_SEP']);
  if (depth <= 0) return random.chance(0.6) ? stringLiteral(random) : name();
  const quote = random.pick(["'", '"', "'''", '"""']);
  const forms = [
    () => stringLiteral(random),
    name,
    () => `(${random.maybe(0.1, '\n')}${inner()})`,
    () =>
      `f${quote}${random.pick(['', 'a ', '\n  a\n  ', '{{{{'])}${random.several(2, () => `{{${random.pick(['', ' '])}${inner()} }}${random.pick(['', '}}', '\n  b\n'])}`).join('')}${quote}`,
    ...(words.constant
      ? []
      : [
          () => call(random, words, depth),
          () => call(random, words, depth),
          () => random.pick(['`true`', '```\n  true\n  true\n```']),
        ]),
    ...(words.lists
      ? [() => `[${random.several(3, inner).join(', ')}]`, () => `!${value(random, words, depth - 1)}`]
      : []),
  ];
  return random.pick(forms)();
}

export function expression(random: Random, words: Vocabulary, depth: number = 2): string {
  const operand = (): string => value(random, words, depth - 1);
  const inner = (): string => expression(random, words, depth - 1);
  const condition = (): string =>
    random.chance(0.8)
      ? `${operand()} ${random.pick(['==', '!='])} ${operand()}`
      : `${operand()} ${random.pick(['=~', '!~'])} '${random.pick(PATTERNS)}'`;
  const branch = (): string =>
    `if ${words.lists && random.chance(0.3) ? operand() : condition()} {${random.pick([' ', '\n  ', ''])}${inner()} }`;
  if (depth <= 0 || random.chance(0.5)) return value(random, words, depth);
  const forms = [
    () => `${operand()}${random.pick([' + ', ' / ', '+', ' + \\\n  '])}${inner()}`,
    () => `${operand()} + ${operand()} / ${inner()}`,
    () => `/ ${inner()}`,
    () => `${[branch(), ...random.several(1, branch)].join(' else ')} else { ${inner()} }`,
    () => `assert(${operand()} != 'zz'${random.maybe(0.5, `, ${inner()}`)})`,
    ...(words.lists
      ? [() => `${operand()} ${random.pick(['&&', '||', '++'])} ${inner()}`, () => `(${condition()})`, branch]
      : []),
  ];
  return random.pick(forms)();
}
