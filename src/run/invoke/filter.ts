// `--filter`: keeps some of the values of `jr:each`, and some of the modules that a `*` has matched.
import { JrError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { printable } from '../../diagnostics/text.js';
import { lastName } from '../../fileset/paths.js';
import { finderFor, valueTestOf } from '../../load/each.js';
import { type Justfiles, wayBetween } from '../../load/justfiles.js';
import { firstFew } from '../../model/each.js';
import type { EachValue } from '../../model/justfile.js';
import { matchesName } from '../../model/wildcards.js';
import type { Invocation } from './arguments.js';

/** A value of `jr:each`, or a module's directory in the form of one. `from` is where its path starts. */
interface Subject {
  readonly value: EachValue;
  readonly from: string;
  /** What people call it for short, such as `app` for `packages/app` or for `@shop/app`. */
  readonly shortNames: readonly string[];
}

function subjectOf(value: EachValue, from: string, ...others: string[]): Subject {
  return { value, from, shortNames: [lastName(value.text), lastName(value.name ?? value.text), ...others] };
}

/** Under a `*`, a value of `jr:each` is also kept or left out along with its module. */
async function subjectsOf({ recipe, value, isMatch }: Invocation, { root, reader }: Justfiles): Promise<Subject[]> {
  const { directory, path } = recipe.module;
  const subjects = value ? [subjectOf(value, directory)] : [];
  if (!isMatch || path.length === 0) return subjects;
  const place = await finderFor(reader).directoryAt(directory, wayBetween(root.directory, directory));
  return [...subjects, subjectOf(place, root.directory, path.join('::'), path.at(-1)!)];
}

function noMatch(pattern: string, subjects: readonly Subject[]): JrError {
  const names = subjects.flatMap(({ value: { text, name = text }, shortNames }) => [name, text, ...shortNames]);
  const texts = [...new Set(subjects.map(({ value }) => value.text))];
  const help = pattern.includes('...')
    ? 'leave out the `...`: dependencies always run, and `--since` selects the packages that a change affects'
    : (didYouMean(pattern.replace(/^!/, ''), names) ?? `the choices are ${firstFew(texts, 5)}`);
  return new JrError(`\`--filter ${printable(pattern)}\` matches nothing`, { help });
}

/** A path starts at the justfile. One that starts with a dot starts where jr is called, as in pnpm and turbo. */
function matchesOf(pattern: string, subjects: readonly Subject[], top: string, here: string): Subject[] {
  const text = pattern.replace(/^!/, '');
  const matches = valueTestOf(text, /^\.\.?(?:$|[/\\])/.test(text) ? here : top);
  const exact = text === '' ? [] : subjects.filter(({ value, from }) => matches(value, from));
  const found =
    exact.length > 0 ? exact : subjects.filter(({ shortNames }) => shortNames.some((name) => matchesName(text, name)));
  if (found.length === 0) throw noMatch(pattern, subjects);
  return found;
}

/** An exclusion wins wherever it stands. A recipe that has neither a value nor a module of a `*` is kept. */
export async function filtered(
  invocations: readonly Invocation[],
  patterns: readonly string[],
  justfiles: Justfiles,
  invocationDirectory: string,
): Promise<Invocation[]> {
  const byInvocation = new Map<Invocation, Subject[]>();
  for (const invocation of invocations) byInvocation.set(invocation, await subjectsOf(invocation, justfiles));
  const subjects = [...byInvocation.values()].flat();
  if (subjects.length === 0)
    throw new JrError('`--filter` does not apply to any recipe on the command line', {
      help:
        '`--filter` chooses among the values of `jr:each`, ' +
        "or the modules of a pattern such as `'*::test'`; it never filters dependencies",
    });
  const matchedBy = (some: readonly string[]): Set<Subject> =>
    new Set(some.flatMap((pattern) => matchesOf(pattern, subjects, justfiles.root.directory, invocationDirectory)));
  const inclusions = patterns.filter((pattern) => !pattern.startsWith('!'));
  const included = inclusions.length > 0 ? matchedBy(inclusions) : new Set(subjects);
  const excluded = matchedBy(patterns.filter((pattern) => pattern.startsWith('!')));
  const isKept = (own: readonly Subject[]): boolean =>
    own.some((each) => included.has(each)) && !own.some((each) => excluded.has(each));
  if (![...byInvocation.values()].some(isKept))
    throw new JrError('`--filter` leaves nothing to run', {
      help: 'the patterns that start with `!` exclude every match',
    });
  return [...byInvocation].filter(([, own]) => own.length === 0 || isKept(own)).map(([invocation]) => invocation);
}
