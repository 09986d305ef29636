// Under `--quote-arguments`, a nested call has to know which of its arguments a person typed, since it must read those
// that the justfile wrote as just would.
import { orUndefined } from '../os-error.js';
import type { Environment } from '../platform.js';

const VARIABLE = 'JR_TYPED_ARGUMENTS';
/** Windows allows no longer variable. */
const LONGEST_VALUE = 32_000;
const NESTED_CALL = /(?:^|[\s;&|(`'"\\/])(?:just|jr)(?:\.\w+)?['"]?\s/;

/** The typed words, if this call stands in a recipe. Otherwise all that the command line holds has been typed. */
export function wordsTypedForOuterCall(): readonly string[] | undefined {
  const words: unknown = orUndefined(() => JSON.parse(process.env[VARIABLE]!));
  return Array.isArray(words) ? words.map(String) : undefined;
}

/**
 * The environment for a command. Only a command that itself calls `just` or `jr` gets the list, so that in a shell or
 * an editor that a recipe opens, every argument still counts as typed.
 */
export function withTypedArguments(env: Environment, command: string, typed: readonly string[]): Environment {
  const { [VARIABLE]: _, ...others } = env;
  const value = JSON.stringify(typed);
  return NESTED_CALL.test(command) && value.length <= LONGEST_VALUE ? { ...others, [VARIABLE]: value } : others;
}
