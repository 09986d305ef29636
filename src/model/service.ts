// The values of `jr:service`: how to tell that the service is ready, and then a time limit and options.
import { errorAt, placed } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { StringLiteral } from '../syntax/ast.js';
import { compileRegex } from '../system/regex.js';
import { type Duration, durationProblem, parseDuration } from './duration.js';

/** How to tell that a service is ready for its dependants. */
export type Readiness =
  | { readonly kind: 'port'; readonly port: number }
  | { readonly kind: 'url'; readonly url: string }
  | { readonly kind: 'line'; readonly pattern: string }
  | { readonly kind: 'command'; readonly command: string };

export interface Service {
  /** The readiness is undefined until its `{{…}}` has been evaluated. */
  readonly readiness: Readiness | undefined;
  /** Where the readiness is written. */
  readonly at: Span;
  readonly timeLimit: Duration;
  /** Whether a server that is up already takes the service's place. */
  readonly reuses: boolean;
  /** Whether the service notices new files by itself, so that `--watch` need not restart it for its dependencies. */
  readonly reloads: boolean;
  /** Whether the service's output is shown only if it fails. */
  readonly isQuiet: boolean;
}

const DEFAULT_TIME_LIMIT: Duration = { text: '60s', milliseconds: 60_000 };
const OPTIONS = ['reuse', 'reloads', 'quiet'];
const HIGHEST_PORT = 65_535;
const FORMS = 'write `port:5432`, `http://localhost:3000/health`, `line:REGEX` or `command:COMMAND`';

/** A value for which `isTemplate` holds is not checked. */
export function serviceOf(
  [ready, ...rest]: readonly StringLiteral[],
  isTemplate: (literal: StringLiteral) => boolean,
): Service {
  const readiness = isTemplate(ready!) ? undefined : readinessOf(ready!);
  const [reuse, reloads, quiet] = OPTIONS.map((option) => rest.find(({ value }) => value === option));
  const [limit, extra] = rest.filter((literal) => !OPTIONS.includes(literal.value) && !isTemplate(literal));
  const timeLimit = limit ? timeLimitOf(limit) : DEFAULT_TIME_LIMIT;
  if (extra) {
    const help = didYouMean(extra.value, OPTIONS) ?? 'remove this value';
    throw errorAt(extra.span, '`jr:service` takes only one readiness check and one time limit', help);
  }
  if (reuse && readiness?.kind === 'line')
    throw errorAt(
      reuse.span,
      '`reuse` does not work with `line:`, since jr cannot read the output of a server that it did not start',
      'check for a port, a URL or a command instead',
    );
  const options = { reuses: reuse !== undefined, reloads: reloads !== undefined, isQuiet: quiet !== undefined };
  return { readiness, at: ready!.span, timeLimit, ...options };
}

/** This check is apart from the others, since it has to wait for the regular expression engine to load. */
export async function checkLinePattern({ readiness, at }: Service): Promise<void> {
  if (readiness?.kind !== 'line') return;
  try {
    await compileRegex(readiness.pattern);
  } catch (error) {
    throw placed(error, at);
  }
}

function readinessOf({ value, span }: StringLiteral): Readiness {
  const [, kind, rest = ''] = /^(\w+):(.*)$/s.exec(value) ?? [];
  switch (kind) {
    case 'port':
      if (!/^\d+$/.test(rest) || Number(rest) < 1 || Number(rest) > HIGHEST_PORT)
        throw errorAt(span, `\`port:\` must be followed by a number from 1 to ${HIGHEST_PORT}`, portHelp(rest));
      return { kind, port: Number(rest) };
    case 'http':
    case 'https':
      if (!/^\/\/[^/]/.test(rest) || !URL.canParse(value)) throw errorAt(span, `\`${value}\` is not a valid URL`);
      return { kind: 'url', url: value };
    case 'line':
      if (rest === '') throw errorAt(span, '`line:` must be followed by a regular expression');
      return { kind, pattern: rest };
    case 'command':
      if (rest.trim() === '') throw errorAt(span, '`command:` must be followed by a command');
      return { kind, command: rest };
    default:
      throw errorAt(span, `\`${value}\` does not say when the service is ready`, FORMS);
  }
}

function portHelp(text: string): string | undefined {
  if (text.includes('{{'))
    return (
      'the `{{…}}` was not replaced, because it uses an undefined name or is not a valid expression; ' +
      "for an environment variable, write `{{env('PORT')}}`"
    );
  return text === '' ? undefined : `\`${text}\` is not such a number`;
}

function timeLimitOf({ value, span }: StringLiteral): Duration {
  const problem = durationProblem(value);
  const help = /^\d/.test(value)
    ? problem
    : (didYouMean(value, OPTIONS) ?? 'write a duration such as `30s`, or `reuse`, `reloads` or `quiet`');
  if (problem) throw errorAt(span, `\`${value}\` is neither a time limit nor an option of \`jr:service\``, help);
  return parseDuration(value)!;
}
