import type { Os } from '../system/platform.js';
import type { Attribute, Item, StringLiteral } from './ast.js';

/** What a `key=value` argument takes. A `switch` stands alone; an `optional-literal` may. */
export type KeyForm = 'expression' | 'literal' | 'optional-literal' | 'switch';

export interface AttributeSpec {
  /** The least and most positional arguments. */
  readonly arity: readonly [number, number];
  /** Whether its arguments may be any expression, and not only string literals. */
  readonly expressions?: true;
  readonly repeatable?: true;
  /** In the order in which they are printed. */
  readonly keys?: Readonly<Record<string, KeyForm>>;
  /** The items other than recipes that may have it. */
  readonly alsoOn?: readonly Item['kind'][];
  /** Whether it limits an item, of any kind, to a platform. */
  readonly platform?: true;
}

const PLAIN: AttributeSpec = { arity: [0, 0] };
const PLATFORM: AttributeSpec = { arity: [0, 0], platform: true };

const TABLE = {
  android: PLATFORM,
  arg: {
    arity: [1, 1],
    repeatable: true,
    keys: {
      long: 'optional-literal',
      short: 'optional-literal',
      pattern: 'expression',
      value: 'expression',
      flag: 'switch',
      multiple: 'switch',
      min: 'literal',
      max: 'literal',
      help: 'expression',
    },
  },
  cache: {
    arity: [0, 0],
    keys: { environment: 'expression', extra: 'expression', inputs: 'expression', outputs: 'expression' },
  },
  confirm: { arity: [0, 1], expressions: true },
  continue: { arity: [0, Infinity] },
  default: PLAIN,
  doc: { arity: [0, 1], expressions: true, alsoOn: ['module'] },
  dragonfly: PLATFORM,
  env: { arity: [2, 2], expressions: true, repeatable: true },
  'exit-message': PLAIN,
  extension: { arity: [1, 1] },
  freebsd: PLATFORM,
  group: { arity: [1, 1], repeatable: true, alsoOn: ['module'] },
  linux: PLATFORM,
  macos: PLATFORM,
  metadata: { arity: [1, Infinity], repeatable: true },
  netbsd: PLATFORM,
  'no-cd': PLAIN,
  'no-exit-message': PLAIN,
  'no-quiet': PLAIN,
  openbsd: PLATFORM,
  parallel: PLAIN,
  'positional-arguments': PLAIN,
  private: { arity: [0, 0], alsoOn: ['alias', 'assignment', 'module'] },
  script: { arity: [0, Infinity] },
  shell: PLAIN,
  timestamp: { arity: [0, 1], expressions: true },
  unix: PLATFORM,
  windows: PLATFORM,
  'working-directory': { arity: [1, 1], expressions: true },
} as const satisfies Record<string, AttributeSpec>;

export type AttributeName = keyof typeof TABLE;
export const ATTRIBUTES: Readonly<Record<AttributeName, AttributeSpec>> = TABLE;

export function isAttributeName(name: string): name is AttributeName {
  return Object.hasOwn(TABLE, name);
}

interface Attributed {
  readonly attributes: readonly Attribute[];
}

export function attributeOf({ attributes }: Attributed, name: AttributeName): Attribute | undefined {
  // This is asked a dozen times of each recipe, and until the code is optimised an iterator costs more than the search.
  for (let index = 0; index < attributes.length; index++)
    if (attributes[index]!.name === name) return attributes[index];
  return undefined;
}

export function hasAttribute(item: Attributed, name: AttributeName): boolean {
  return attributeOf(item, name) !== undefined;
}

export function attributesOf({ attributes }: Attributed, name: AttributeName): Attribute[] {
  return attributes.filter((attribute) => attribute.name === name);
}

/** The arguments of an attribute that takes only string literals. */
export function literalsOf(attribute: Attribute): readonly StringLiteral[] {
  return attribute.args as readonly StringLiteral[];
}

export function textsOf(attribute: Attribute): string[] {
  return literalsOf(attribute).map((literal) => literal.value);
}

/** The `[arg]` attribute for a parameter. */
export function argAttribute(item: Attributed, parameter: string): Attribute | undefined {
  if (!hasAttribute(item, 'arg')) return undefined;
  return attributesOf(item, 'arg').find((attribute) => literalsOf(attribute)[0]!.value === parameter);
}

/** The name of the `long` or `short` option that an `[arg]` attribute defines. */
export function optionName(attribute: Attribute | undefined, form: 'long' | 'short'): string | undefined {
  const key = attribute?.keys.get(form);
  if (!key) return undefined;
  const parameter = literalsOf(attribute!)[0]!.value;
  return (key.value as StringLiteral | undefined)?.value ?? (form === 'long' ? parameter : parameter.slice(0, 1));
}

/** The `min` or `max` of an `[arg]` attribute. Counts go up to 2^64 - 1, beyond what a number holds. */
export function countOf(attribute: Attribute | undefined, bound: 'min' | 'max'): bigint | undefined {
  const literal = attribute?.keys.get(bound)?.value as StringLiteral | undefined;
  return literal && BigInt(literal.value);
}

function isPlatform({ name }: Attribute): boolean {
  return ATTRIBUTES[name].platform === true;
}

export function platformsOf({ attributes }: Attributed): AttributeName[] {
  return attributes.filter(isPlatform).map(({ name }) => name);
}

export function isEnabledOn(item: Attributed, os: Os): boolean {
  if (!item.attributes.some(isPlatform)) return true;
  return platformsOf(item).some((platform) => platform === os || (platform === 'unix' && os !== 'windows'));
}
