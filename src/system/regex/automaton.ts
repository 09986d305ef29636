// Thompson's construction. All the ways to match are followed at once, so time is linear in the text.
import type { Pattern } from './syntax.js';

type CharacterSet = Extract<Pattern, { kind: 'set' }>;

type State =
  | { readonly kind: 'set'; readonly set: CharacterSet; readonly next: State }
  | { readonly kind: 'start' | 'end'; readonly next: State }
  | { readonly kind: 'fork'; readonly branches: State[] }
  | { readonly kind: 'match' };

/** The state that matches `pattern` and goes on to `next`. */
function stateFor(pattern: Pattern, next: State): State {
  switch (pattern.kind) {
    case 'set':
      return { kind: 'set', set: pattern, next };
    case 'sequence':
      return pattern.parts.reduceRight((rest: State, part) => stateFor(part, rest), next);
    case 'choice':
      return { kind: 'fork', branches: pattern.parts.map((part) => stateFor(part, next)) };
    case 'repeat':
      return repetition(pattern, next);
    default:
      return { kind: pattern.kind, next };
  }
}

function repetition({ part, min, max }: Extract<Pattern, { kind: 'repeat' }>, next: State): State {
  let state = next;
  let required = min;
  if (max === Infinity) {
    const loop: State = { kind: 'fork', branches: [next] };
    const once = stateFor(part, loop);
    loop.branches.push(once);
    // The loop's own copy counts as one, or each `+` around a `+` would double the states.
    state = min > 0 ? once : loop;
    required--;
  } else {
    for (let count = min; count < max; count++) state = { kind: 'fork', branches: [next, stateFor(part, state)] };
  }
  for (let count = 0; count < required; count++) state = stateFor(part, state);
  return state;
}

function contains({ ranges, isNegated }: CharacterSet, character: string): boolean {
  for (let index = 0; index < ranges.length; index += 2)
    if (character >= ranges[index]! && character <= ranges[index + 1]!) return !isNegated;
  return isNegated;
}

export class Automaton {
  private readonly first: State;

  constructor(pattern: Pattern) {
    this.first = stateFor(pattern, { kind: 'match' });
  }

  /** Whether the pattern matches anywhere in `text`, which must be ASCII. */
  isMatch(text: string): boolean {
    let current = new Set<State>();
    for (let at = 0; at <= text.length; at++) {
      const following = new Set<State>();
      // A Set's iterator also visits what is added on the way, each once.
      for (const state of current.add(this.first)) {
        if (state.kind === 'match') return true;
        if (state.kind === 'fork') for (const branch of state.branches) current.add(branch);
        else if (state.kind === 'set') {
          if (at < text.length && contains(state.set, text[at]!)) following.add(state.next);
        } else if (at === (state.kind === 'start' ? 0 : text.length)) current.add(state.next);
      }
      current = following;
    }
    return false;
  }
}
