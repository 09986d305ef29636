// jr's own recipe features ride on `[metadata("jr:…")]`, which just accepts and ignores.
import { errorAt } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { type Duration, durationProblem, parseDuration } from '../model/duration.js';
import type { Extensions, Recipe } from '../model/justfile.js';
import { serviceOf } from '../model/service.js';
import type { RecipeNode, StringLiteral } from '../syntax/ast.js';
import { attributesOf, hasAttribute, literalsOf } from '../syntax/attribute-table.js';
import { remembered } from '../system/remembered.js';
import { withCachePreset } from './cache-preset.js';

export type ExtensionKey =
  | 'jr:allow'
  | 'jr:cache'
  | 'jr:clean'
  | 'jr:env'
  | 'jr:finally'
  | 'jr:gitignore'
  | 'jr:grace'
  | 'jr:inputs'
  | 'jr:log'
  | 'jr:needs'
  | 'jr:optional-inputs'
  | 'jr:outputs'
  | 'jr:restore'
  | 'jr:service';

export interface ExtensionRow {
  /** What follows the key, for messages. Undefined if nothing has to. */
  readonly takes: string | undefined;
  /** Whether the key may also stand without what it `takes`. */
  readonly mayStandAlone?: boolean;
  /** The words that may follow a key which needs none. */
  readonly options?: readonly string[];
  readonly description: string;
  /** The keys without which this one does nothing. Their absence is for the linter, and is no compile error. */
  readonly needs: readonly ExtensionKey[];
}

export const EXTENSION_KEYS: Readonly<Record<ExtensionKey, ExtensionRow>> = {
  'jr:allow': {
    takes: 'the name of a lint rule',
    description: 'Turns lint rules off for this recipe.',
    needs: [],
  },
  'jr:cache': {
    takes: 'a file, directory or glob',
    mayStandAlone: true,
    description:
      "Skips or restores this recipe. What git does not ignore is the input, and the paths that follow are the recipe's alone.",
    needs: [],
  },
  'jr:clean': {
    takes: undefined,
    description: 'Removes the outputs that this recipe wrote earlier, before it runs again.',
    needs: ['jr:inputs', 'jr:outputs'],
  },
  'jr:env': {
    takes: 'the name of an environment variable',
    description: 'Counts inherited environment variables among the inputs of this recipe. A name may have a `*`.',
    needs: ['jr:inputs'],
  },
  'jr:finally': {
    takes: 'the name of a recipe',
    description: 'Runs other recipes after this one, however it ends.',
    needs: [],
  },
  'jr:gitignore': {
    takes: undefined,
    description:
      'Leaves the files that git ignores out of the inputs of this recipe, unless they are named explicitly.',
    needs: ['jr:inputs'],
  },
  'jr:grace': {
    takes: 'a duration, such as `10s`',
    description: 'How long this recipe gets to end after a signal, before jr kills it.',
    needs: [],
  },
  'jr:inputs': {
    takes: 'a file, directory or glob',
    description: 'The files that this recipe reads. It is skipped while they are unchanged.',
    needs: [],
  },
  'jr:log': {
    takes: undefined,
    description: 'Keeps what this recipe prints, and prints it again when the recipe is skipped or restored.',
    needs: ['jr:inputs'],
  },
  'jr:needs': {
    takes: 'a recipe, as in `../core/build` or `^build`',
    description: 'Depends on a recipe in another directory, or with `^`, in each workspace package that this one uses.',
    needs: [],
  },
  'jr:optional-inputs': {
    takes: 'a file, directory or glob',
    description: 'Further inputs, which may match nothing.',
    needs: [],
  },
  'jr:outputs': {
    takes: 'a file, directory or glob',
    description: 'The files that this recipe makes. It runs again if they are missing or changed.',
    needs: ['jr:inputs'],
  },
  'jr:restore': {
    takes: undefined,
    options: ['anywhere'],
    description:
      'Stores the result of this recipe, and puts its outputs back instead of running it on the same inputs.',
    needs: ['jr:inputs'],
  },
  'jr:service': {
    takes: 'a sign that the service is ready',
    description: 'Keeps this recipe running for its dependants, which wait for a port, URL, line or command.',
    needs: [],
  },
};

/** One mention of a key, with the values that follow it. */
export interface Declaration {
  readonly key: ExtensionKey;
  readonly literal: StringLiteral;
  readonly values: readonly StringLiteral[];
}

const NONE: readonly never[] = [];

/** Every package of a workspace may import the same recipe. */
const declarationsByNode = new WeakMap<RecipeNode, readonly Declaration[]>();
const extensionsByDeclarations = new WeakMap<readonly Declaration[], Extensions>();

export const NO_EXTENSIONS: Extensions = {
  cleanUps: NONE,
  needs: NONE,
  inputs: NONE,
  optionalInputs: NONE,
  usesGitignore: false,
  outputs: NONE,
  exclusiveOutputs: undefined,
  env: NONE,
  restores: false,
  restoresAnywhere: false,
  cleans: false,
  keepsLog: false,
  service: undefined,
  grace: undefined,
};

/** The recipe's `jr:` keys, in source order. Throws at the first that is unknown or has the wrong values. */
export function declarationsOf(node: RecipeNode): readonly Declaration[] {
  if (!hasAttribute(node, 'metadata')) return NONE;
  const read = (): Declaration[] =>
    attributesOf(node, 'metadata')
      .sort((a, b) => a.span.start - b.span.start)
      .flatMap((attribute) => declarationsIn(literalsOf(attribute)));
  return remembered(declarationsByNode, node, read);
}

export function valuesOf(declarations: readonly Declaration[], ...keys: ExtensionKey[]): StringLiteral[] {
  return declarations.filter(({ key }) => keys.includes(key)).flatMap(({ values }) => values);
}

/** `cleanUps` are the recipes that the values of `jr:finally` name. */
export function extensionsOf(declarations: readonly Declaration[], cleanUps: readonly Recipe[]): Extensions {
  if (declarations.length === 0) return NO_EXTENSIONS;
  const extensions = remembered(extensionsByDeclarations, declarations, declaredExtensions);
  return cleanUps.length === 0 ? extensions : { ...extensions, cleanUps };
}

function declaredExtensions(declarations: readonly Declaration[]): Extensions {
  const texts = (...keys: ExtensionKey[]): string[] => valuesOf(declarations, ...keys).map(({ value }) => value);
  const has = (key: ExtensionKey): boolean => declarations.some((declaration) => declaration.key === key);
  const [service, another] = declarations.filter(({ key }) => key === 'jr:service');
  if (another) throw errorAt(another.literal.span, 'a recipe may have only one `jr:service`');
  const extensions: Extensions = {
    cleanUps: NONE,
    needs: valuesOf(declarations, 'jr:needs'),
    inputs: texts('jr:inputs', 'jr:optional-inputs'),
    optionalInputs: texts('jr:optional-inputs'),
    usesGitignore: has('jr:gitignore'),
    outputs: texts('jr:cache', 'jr:outputs'),
    exclusiveOutputs: undefined,
    env: valuesOf(declarations, 'jr:env').map(variableName),
    restores: has('jr:restore'),
    restoresAnywhere: texts('jr:restore').includes('anywhere'),
    cleans: has('jr:clean'),
    keepsLog: has('jr:log'),
    service: service && serviceOf(service.values),
    grace: graceOf(valuesOf(declarations, 'jr:grace')),
  };
  return has('jr:cache') ? withCachePreset(extensions, texts('jr:cache')) : extensions;
}

function graceOf([grace, another]: readonly StringLiteral[]): Duration | undefined {
  if (!grace) return undefined;
  const problem = durationProblem(grace.value);
  if (problem) throw errorAt(grace.span, `\`${grace.value}\` is not a duration for \`jr:grace\``, problem);
  if (another) throw errorAt(another.span, '`jr:grace` takes only one duration');
  return parseDuration(grace.value);
}

/** A key may also follow the values of another, in the same attribute. */
function declarationsIn(literals: readonly StringLiteral[]): Declaration[] {
  if (!literals[0]?.value.startsWith('jr:')) return [];
  const declarations: Declaration[] = [];
  for (let start = 0; start < literals.length;) {
    const literal = literals[start]!;
    const key = extensionKeyOf(literal);
    let end = start + 1;
    while (end < literals.length && !looksLikeKey(literals[end]!)) end++;
    const declaration = { key, literal, values: literals.slice(start + 1, end) };
    // A misspelt key explains a lack of values better than the lack itself does.
    if (declaration.values.length === 0 && end < literals.length) extensionKeyOf(literals[end]!);
    checkValues(declaration);
    declarations.push(declaration);
    start = end;
  }
  return declarations;
}

/** `jr::down` is a recipe in a module called `jr`. */
function looksLikeKey({ value }: StringLiteral): boolean {
  return value.startsWith('jr:') && !value.startsWith('jr::');
}

function extensionKeyOf({ value, span }: StringLiteral): ExtensionKey {
  if (Object.hasOwn(EXTENSION_KEYS, value)) return value as ExtensionKey;
  const keys = Object.keys(EXTENSION_KEYS);
  const help = didYouMean(value, keys) ?? `the keys are ${ticked(keys, 'and')}`;
  throw errorAt(span, `jr has no metadata key \`${value}\``, help);
}

function checkValues({ key, literal, values }: Declaration): void {
  const { takes, mayStandAlone, options = [] } = EXTENSION_KEYS[key];
  if (takes === undefined) {
    const extra = values.find(({ value }) => !options.includes(value));
    const exception = options.length > 0 ? ` but ${ticked(options, 'or')}` : '';
    if (extra) throw errorAt(extra.span, `\`${key}\` takes no values${exception}`);
    return;
  }
  if (values.length === 0 && !mayStandAlone) throw errorAt(literal.span, `\`${key}\` must be followed by ${takes}`);
  const empty = values.find(({ value }) => value === '');
  if (empty) throw errorAt(empty.span, `\`${key}\` needs ${takes}, not an empty string`);
}

function variableName({ value, span }: StringLiteral): string {
  if (/[=\s]|^\$/.test(value))
    throw errorAt(span, `\`${value}\` is not the name of an environment variable`, 'give each name alone, as in "CC"');
  return value;
}
