// `jr:secret`: finds the values of the variables that it names, as soon as each is known.
import { inDoubleQuotes, inSingleQuotes } from '../../builtins/strings.js';
import { lines, trim } from '../../diagnostics/text.js';
import type { Scope } from '../../evaluate/scope.js';
import { joined, type Value } from '../../model/value.js';
import { isOnActions, workflowCommand } from '../../system/actions.js';
import { orUndefined } from '../../system/os-error.js';
import { STDERR, write } from '../../system/output.js';
import { addSecret } from '../../system/secrets.js';
import type { Invocation } from './arguments.js';
import { namesVariable } from './variable-names.js';

/** A shorter line of a long secret, such as the `}` that ends a JSON key, gives nothing away. */
const SHORTEST_LINE = 4;

/** The value as it is, and as `quote()`, double quotes, JSON and a URL write it. */
function spellingsOf(value: string): string[] {
  const escaped = [inSingleQuotes(value), inDoubleQuotes(value), JSON.stringify(value).slice(1, -1)];
  return [value, ...escaped, orUndefined(() => encodeURIComponent(value)) ?? value];
}

function noteValue(value: string): void {
  const whole = trim(value);
  if (whole === '') return;
  // A prefix, or a program that indents its output, may come between the lines.
  const longLines = lines(whole)
    .map(trim)
    .filter((line) => line.length >= SHORTEST_LINE);
  for (const spelling of [whole, ...longLines].flatMap(spellingsOf)) {
    // Standard output may be going into a file or a variable, where the runner would never see the line. The runner
    // masks each line of a value, however short, so a value of several lines is left to `longLines`.
    if (addSecret(spelling) && isOnActions() && !spelling.includes('\n'))
      write(STDERR, workflowCommand('add-mask', {}, spelling));
  }
}

/** `entries` are the values of `jr:secret`. */
export function noteSecrets(
  entries: readonly string[],
  variables: Iterable<readonly [name: string, value: string | Value | undefined]>,
): void {
  for (const [name, value] of variables)
    if (value !== undefined && entries.some((entry) => namesVariable(entry, name))) [value].flat().forEach(noteValue);
}

/** Notes the secrets among the variables of the scope, and of the scopes around it. */
export function noteSecretsInScope(entries: readonly string[], scope: Scope | undefined): void {
  for (let at = scope; at; at = at.parent)
    noteSecrets(
      entries,
      Array.from(at.bindings, ([name, { value }]) => [name, [joined(value), ...value]] as const),
    );
}

/** An argument may show in an error or a label before its parameter has been bound. */
export function noteSecretArguments({ recipe, args }: Invocation): void {
  noteSecrets(
    recipe.extensions.secrets,
    recipe.parameters.map(({ name }, index) => [name, args[index]] as const),
  );
}
