// The values of `jr:service`: how to tell that the service is ready, and an optional time limit.
import { errorAt, placed } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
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
  readonly readiness: Readiness;
  /** Where the readiness is written. */
  readonly at: Span;
  readonly timeLimit: Duration;
}

const DEFAULT_TIME_LIMIT: Duration = { text: '60s', milliseconds: 60_000 };
const HIGHEST_PORT = 65_535;
const FORMS = 'write `port:5432`, `http://localhost:3000/health`, `line:REGEX` or `command:COMMAND`';

export function serviceOf([ready, limit, extra]: readonly StringLiteral[]): Service {
  const service = {
    readiness: readinessOf(ready!),
    at: ready!.span,
    timeLimit: limit ? timeLimitOf(limit) : DEFAULT_TIME_LIMIT,
  };
  if (extra) throw errorAt(extra.span, '`jr:service` takes one sign that the service is ready, and one time limit');
  return service;
}

/** This check is apart from the others, since it has to wait for the regular expression engine to load. */
export async function checkLinePattern({ readiness, at }: Service): Promise<void> {
  if (readiness.kind !== 'line') return;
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
        throw errorAt(span, `\`port:\` must be followed by a number from 1 to ${HIGHEST_PORT}`);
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

function timeLimitOf({ value, span }: StringLiteral): Duration {
  const problem = durationProblem(value);
  if (problem) throw errorAt(span, `\`${value}\` is not a time limit for the service to become ready`, problem);
  return parseDuration(value)!;
}
