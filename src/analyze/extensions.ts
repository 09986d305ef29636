// What the values of a recipe's `jr:` keys ask for.
import { errorAt } from '../diagnostics/error.js';
import { type Duration, durationProblem, parseDuration } from '../model/duration.js';
import type { Extensions, Recipe, Retry, Template } from '../model/justfile.js';
import { serviceOf } from '../model/service.js';
import type { StringLiteral } from '../syntax/ast.js';
import { remembered } from '../system/remembered.js';
import { withCachePreset } from './cache-preset.js';
import { type Declaration, valuesOf } from './declarations.js';
import type { ExtensionKey } from './extension-table.js';

type Templates = ReadonlyMap<StringLiteral, Template>;

const NONE: readonly never[] = [];
const NO_TEMPLATES: Templates = new Map();

const extensionsByDeclarations = new WeakMap<readonly Declaration[], Extensions>();

export const NO_EXTENSIONS: Extensions = declaredExtensions(NONE);

/** `cleanUps` are the recipes that the values of `jr:finally` name. The values among `templates` are not checked. */
export function extensionsOf(
  declarations: readonly Declaration[],
  cleanUps: readonly Recipe[],
  templates: Templates = NO_TEMPLATES,
): Extensions {
  if (declarations.length === 0) return NO_EXTENSIONS;
  const extensions =
    templates.size > 0
      ? declaredExtensions(declarations, templates)
      : remembered(extensionsByDeclarations, declarations, () => declaredExtensions(declarations));
  return cleanUps.length === 0 ? extensions : { ...extensions, cleanUps };
}

function declaredExtensions(declarations: readonly Declaration[], templates: Templates = NO_TEMPLATES): Extensions {
  const texts = (...keys: ExtensionKey[]): string[] => valuesOf(declarations, ...keys).map(({ value }) => value);
  const has = (key: ExtensionKey): boolean => declarations.some((declaration) => declaration.key === key);
  const only = (key: ExtensionKey): readonly StringLiteral[] | undefined => {
    const [first, another] = declarations.filter((declaration) => declaration.key === key);
    if (another) throw errorAt(another.literal.span, `a recipe may have only one \`${key}\``);
    return first?.values;
  };
  const durationAfter = (key: ExtensionKey): Duration | undefined => {
    const [literal, another] = valuesOf(declarations, key);
    const duration = literal && !templates.has(literal) ? durationOf(literal, key) : undefined;
    if (another) throw errorAt(another.span, `\`${key}\` takes only one duration`);
    return duration;
  };
  const [service, retry] = [only('jr:service'), only('jr:retry')];
  const extensions: Extensions = {
    each: valuesOf(declarations, 'jr:each'),
    cleanUps: NONE,
    needs: valuesOf(declarations, 'jr:needs'),
    inputs: texts('jr:inputs', 'jr:optional-inputs'),
    optionalInputs: texts('jr:optional-inputs'),
    usesGitignore: has('jr:gitignore'),
    outputs: texts('jr:cache', 'jr:outputs'),
    exclusiveOutputs: undefined,
    env: valuesOf(declarations, 'jr:env').map((name) => (templates.has(name) ? name.value : variableName(name))),
    restores: has('jr:restore'),
    restoresAnywhere: texts('jr:restore').includes('anywhere'),
    cleans: has('jr:clean'),
    keepsLog: has('jr:log'),
    service: service && serviceOf(service, (literal) => templates.has(literal)),
    grace: durationAfter('jr:grace'),
    timeout: durationAfter('jr:timeout'),
    retry: retry && retryOf(retry, templates),
    dotenv: valuesOf(declarations, 'jr:dotenv'),
    secrets: valuesOf(declarations, 'jr:secret').map(secretName),
    templates,
  };
  return has('jr:cache') ? withCachePreset(extensions, texts('jr:cache')) : extensions;
}

function durationOf({ value, span }: StringLiteral, key: ExtensionKey): Duration {
  const problem = durationProblem(value);
  if (problem) throw errorAt(span, `\`${value}\` is not a duration for \`${key}\``, problem);
  return parseDuration(value)!;
}

function retryOf([times, pause, extra]: readonly StringLiteral[], templates: Templates): Retry {
  if (!templates.has(times!) && !/^\d{1,9}$/.test(times!.value))
    throw errorAt(
      times!.span,
      `\`${times!.value}\` is not a number of retries`,
      'for 3 retries with a pause of 5 seconds, write `"jr:retry", "3", "5s"`',
    );
  if (extra) throw errorAt(extra.span, '`jr:retry` takes only a number of retries and a pause');
  const pauses = pause && !templates.has(pause) && parseDuration(pause.value)?.milliseconds !== 0;
  return { times: Number(times!.value) || 0, pause: pauses ? durationOf(pause, 'jr:retry') : undefined };
}

function variableName({ value, span }: StringLiteral): string {
  if (/[=\s]|^\$/.test(value))
    throw errorAt(
      span,
      `\`${value}\` is not the name of an environment variable`,
      'write each name as a separate string, without `$` or `=`, as in "CC", "CFLAGS"',
    );
  return value;
}

/** `{{token}}` would name no variable, and so would hide nothing. */
function secretName(literal: StringLiteral): string {
  if (literal.value.includes('{{'))
    throw errorAt(literal.span, '`jr:secret` takes the name of a variable, and not its value', 'leave out the braces');
  return variableName(literal);
}
