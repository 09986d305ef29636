// Seeded justfiles, valid and slightly broken.
import { expression, type Vocabulary } from './expressions.js';
import { Random } from './random.js';
import { comment, groupAttributes, platformAttribute, recipe, type RecipeShape } from './recipes.js';

export interface Project {
  readonly files: Readonly<Record<string, string>>;
  /** A command line that names one of its recipes. */
  readonly invocation: readonly string[];
  readonly listFlags: readonly string[];
}

const SETTINGS = [
  'allow-duplicate-recipes',
  'allow-duplicate-variables',
  'default-list',
  'default-script',
  'dotenv-load',
  'dotenv-override',
  'export',
  'export := false',
  'fallback := true',
  'guards',
  'ignore-comments',
  'lazy',
  'no-exit-message',
  'positional-arguments',
  'quiet',
  'unstable',
  'windows-powershell',
  "indentation := '  '",
  "minimum-version := '1.2.3'",
  "dotenv-filename := '.e' + 'nv'",
  "dotenv-path := 'none'",
  "script-interpreter := ['sh', '-e',]",
  "tempdir := '.'",
  `windows-shell := ["pwsh", '-c']`,
  "working-directory := '.'",
  'no-cd',
];
const VARIABLES = ['a', 'b', 'long-name', '_hidden', 'UPPER', 'x', 'f', 'set', 'constructor', '__proto__'];
const RECIPES = ['build', 'test', 'Z', '_private', 'a-b', 'a_b', 'mod', 'export', 'toString', 'default'];
const SPLINTERS = [
  ' ',
  '\t',
  '\n',
  '\n\n',
  '\n  ',
  '\r\n',
  '\r',
  ':',
  '::',
  ':=',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '{{',
  '}}',
  "'",
  '"',
  '`',
  '\\',
  '\\\n',
  '#',
  '@',
  '*',
  '+',
  '++',
  '$',
  '&&',
  '&',
  '|',
  '!',
  '?',
  ',',
  '/',
  '.',
  '==',
  'x',
  'f',
  'if ',
  ' else ',
  'é',
  '\uFEFF',
  '0',
  '[private]\n',
  'set ',
  'mod ',
  'import ',
  'alias ',
  'export ',
  'a',
  'build',
  "'''",
  '\\u{',
  '-',
];

interface Generated {
  readonly text: string;
  readonly recipes: readonly RecipeShape[];
}

function declarations(random: Random, lists: boolean): { readonly items: string[]; readonly words: Vocabulary } {
  const items = random.sample(SETTINGS, 3).map((setting) => `${platformAttribute(random, 0.05)}set ${setting}`);
  if (lists) items.push('set lists');
  if (random.chance(0.1)) items.push(`unexport ${random.pick(['GONE', 'OTHER'])}`);
  let words: Vocabulary = { names: [], functions: [], lists };
  for (const name of random.sample(VARIABLES, 4)) {
    if (random.chance(0.15)) {
      const parameters = random.sample(['m', 'n'], 2);
      items.push(
        `fn-${name}(${parameters.join(', ')}) := ${expression(random, { ...words, names: [...words.names, ...parameters] })}`,
      );
      words = { ...words, functions: [...words.functions, { name: `fn-${name}`, arity: parameters.length }] };
    }
    items.push(
      `${random.maybe(0.1, '[private]\n')}${random.pick(['', '', '', 'export ', 'eager '])}${name}${random.pick([' := ', ':=', '  :=  '])}${expression(random, words, 3)}`,
    );
    words = { ...words, names: [...words.names, name] };
  }
  return { items, words };
}

function justfile(random: Random, links: readonly string[], reachable: readonly RecipeShape[]): Generated {
  const { items, words } = declarations(random, random.chance(0.3));
  const recipes = [...reachable];
  const blocks: string[] = [];
  for (const name of random.sample(RECIPES, 5)) {
    const { text, shape } = recipe(random, name, recipes, words);
    blocks.push(text);
    recipes.push(shape);
  }
  for (const [index, { name }] of random.sample(recipes, 2).entries())
    items.push(`${random.maybe(0.1, '[private]\n')}alias ${random.pick(['al', '_al', 'zz'])}${index} := ${name}`);
  const lines = [...items, ...links].map((item) => `${item}${random.maybe(0.1, ` ${comment(random)}`)}\n`);
  const all = random.shuffled([...lines, ...blocks, ...random.several(2, () => `${comment(random)}\n`)]);
  return { text: all.map((item) => random.pick(['', '', '\n', '\n', '\n\n\n', ' \n']) + item).join(''), recipes };
}

function damage(random: Random, text: string): string {
  const characters = [...text];
  const at = random.below(characters.length + 1);
  const lines = text.split('\n');
  const row = random.below(lines.length);
  return random.pick([
    () => characters.toSpliced(at, 1 + random.below(2)).join(''),
    () => characters.toSpliced(at, random.below(2), random.pick(SPLINTERS)).join(''),
    () => characters.toSpliced(at, 0, random.pick(SPLINTERS)).join(''),
    () => characters.slice(0, at).join(''),
    () => lines.toSpliced(row, 1).join('\n'),
    () => lines.toSpliced(random.below(lines.length), 0, lines[row]!).join('\n'),
  ])();
}

/** With `broken` false, the project is left as it was generated, which is valid more often than not. */
export function generateProject(seed: number, broken: boolean = true): Project {
  const random = new Random(seed);
  const files: Record<string, string> = {};
  const links: string[] = [];
  const reachable: RecipeShape[] = [];
  for (const name of random.chance(0.3) ? random.sample(['sub', 'other'], 2) : []) {
    const module = justfile(random, [], []);
    const attributes = [
      ...(random.chance(0.3) ? groupAttributes(random) : []),
      ...random.sample(['private', random.pick(['doc', "doc('about')"])], 1),
    ];
    if (random.chance(0.9)) files[`${name}.just`] = module.text;
    links.push(
      `${random.maybe(0.5, `${comment(random)}\n`)}${attributes.map((attribute) => `[${attribute}]\n`).join('')}mod? ${name}${random.maybe(0.3, ` '${name}.just'`)}`,
    );
    reachable.push(...module.recipes.map((shape) => ({ ...shape, name: `${name}::${shape.name}` })));
  }
  if (random.chance(0.15)) {
    const imported = random.chance(0.2)
      ? justfile(random, [], [])
      : { text: recipe(random, 'imported', [], { names: [], functions: [], lists: false }).text };
    files['more.just'] = imported.text;
    links.push(`import${random.maybe(0.5, '?')} 'more.just'`);
  }
  const root = justfile(random, links, reachable);
  files['justfile'] = random.chance(0.05) ? root.text.replaceAll('\n', '\r\n') : root.text;
  if (broken && random.chance(0.4)) {
    const victim = random.chance(0.85) ? 'justfile' : random.pick(Object.keys(files));
    files[victim] = damage(random, files[victim]!);
  }
  const target = root.recipes.length > 0 && random.chance(0.9) ? random.pick(root.recipes) : undefined;
  const listFlags = random.sample(
    [
      '--unsorted',
      '--list-submodules',
      '--color=always',
      random.pick(['--alias-style=left', '--alias-style=separate', '--no-aliases']),
    ],
    2,
  );
  return { files, invocation: target ? [target.name, ...target.args] : [], listFlags };
}
