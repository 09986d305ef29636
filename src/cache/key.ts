// The key under which a recipe's outputs are stored. It is the same wherever the checkout is.
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { slashed } from '../fileset/paths.js';
import type { Snapshot } from '../fileset/snapshot.js';
import { ancestors, parentOf } from '../system/files/paths.js';
import { sha256 } from '../system/files/sha256.js';
import { archName, HOST } from '../system/platform.js';
import type { DependencyState } from './product.js';
import type { Invoked, Session, Variable } from './task.js';

/** Changes whenever the same key would come to mean something else. */
const KEY_VERSION = 1;

/** Matches the path where it is neither the start of a longer name nor the end of a longer path. `-I` may come first. */
function mentionsOf(path: string): RegExp {
  const spelling = path.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('/', '[\\\\/]');
  return new RegExp(`(?<=^|[^\\w.-]|(?:^|[\\s'"])-\\w+)${spelling}(?![\\w.-])`, 'g');
}

/** The places that move with a checkout, innermost first. */
function checkoutPlaces({ root, justfile }: Session): string[] {
  const home = parentOf(justfile)!;
  const repository = [...ancestors(home)].find((directory) => existsSync(`${directory}/.git`));
  return [...new Set([root, home, repository ?? home])].filter((place) => parentOf(place) !== undefined);
}

/** Writes `value` with a mark for each mention of the checkout, as `justfile_directory()` leaves them. */
function withoutCheckout(value: unknown, session: Session): string {
  const places = checkoutPlaces(session).map(slashed);
  return JSON.stringify(value, (_, member: unknown) => {
    if (typeof member !== 'string') return member;
    let text = member;
    for (const [index, place] of places.entries())
      if (slashed(text).includes(place)) text = text.replace(mentionsOf(place), `\0${index}`);
    return text;
  });
}

function givenTo(task: Invoked, body: readonly string[]): unknown[] {
  // How the cache is reached has no bearing on what is built.
  const isRelevant = ([name]: Variable): boolean => !name.startsWith('JR_CACHE_');
  return [task.arguments, task.variables.filter(isRelevant), task.environment.filter(isRelevant), task.runner, body];
}

/** The checkout's paths in each spelling, if the key leaves out a mention of one. Otherwise none. */
export function placesLeftOut(task: Invoked, session: Session, body: readonly string[]): string[] {
  const given = givenTo(task, body);
  if (withoutCheckout(given, session) === JSON.stringify(given)) return [];
  return [...new Set(checkoutPlaces(session).flatMap((place) => [place, slashed(place)]))];
}

/** For outputs that are right only where some more conditions hold. */
export function narrowedKey(key: string, conditions: readonly string[]): string {
  return sha256(JSON.stringify([key, conditions]));
}

/** Undefined if a dependency has no key. */
export function keyOf(
  task: Invoked,
  session: Session,
  inputs: Snapshot,
  body: readonly string[],
  dependencies: readonly DependencyState[],
): string | undefined {
  const made = new Set<string>();
  for (const { product, outputs } of dependencies) {
    const key = product.source?.key();
    if (key === undefined) return undefined;
    made.add(`${product.name} ${key} ${outputs.summary.digest}`);
  }
  const directory = slashed(relative(session.root, resolve(task.directory)));
  const fixed = [KEY_VERSION, HOST, archName(process.arch), task.name, directory, task.outputs, inputs.summary.digest];
  return sha256(JSON.stringify([fixed, [...made].sort()]) + withoutCheckout(givenTo(task, body), session));
}
