import { errorAt, type JrError } from '../diagnostics/error.js';
import { lineOf } from '../diagnostics/source.js';
import type { Name } from '../syntax/ast.js';

type Kind = 'alias' | 'function' | 'module' | 'recipe';

/** A namespace. Recipes, aliases and modules share one. */
export class Definitions {
  private readonly known = new Map<string, { readonly kind: Kind; readonly name: Name }>();

  /** Gives the error if the name is taken. */
  define(name: Name, kind: Kind, mayRepeat: boolean = false): JrError | undefined {
    const earlier = this.known.get(name.text);
    const current = { kind, name };
    this.known.set(name.text, current);
    if (!earlier || (mayRepeat && earlier.kind === kind)) return undefined;
    const [first, second] =
      kind !== 'function' && lineOf(name) < lineOf(earlier.name) ? [current, earlier] : [earlier, current];
    const elsewhere = first.name.source === second.name.source ? '' : ` of ${first.name.source.label}`;
    const help =
      first.kind === 'recipe' && second.kind === 'recipe'
        ? '`set allow-duplicate-recipes` lets a later recipe replace an earlier one'
        : undefined;
    return errorAt(
      second.name,
      `the ${second.kind} \`${name.text}\` on line ${lineOf(second.name)} has the same name as the ${first.kind} on line ${lineOf(first.name)}${elsewhere}`,
      help,
    );
  }
}
