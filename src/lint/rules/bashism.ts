import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { type Bashism, bashismIn } from '../shell/bashisms.js';
import type { Script } from '../shell/scripts.js';
import { definesFunction, isInside } from '../shell/tree.js';
import { loadsDotenv, mayBeExported, maySet } from '../shell/variables.js';
import type { Subject } from '../subject.js';

function isOwn({ name, what, range }: Bashism, script: Script): boolean {
  if (name === undefined) return false;
  if (!what.startsWith('`$')) return definesFunction(script.tree, name);
  const { recipe } = script;
  return mayBeExported(name, recipe) || maySet(script, name, range) || (name === 'UID' && loadsDotenv(recipe));
}

export function* bashism({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, shell, tree, recipe } = script;
    // A script that asks which shell it is in knows what it is doing.
    if (shell.dialect !== 'dash' || /(?:BASH|ZSH)_VERSION/.test(code.text)) continue;
    const switching = recipe.isScript ? 'run the script with bash' : "add `set shell := ['bash', '-cu']`";
    const which = shell.name === 'sh' ? '`sh`, which is dash on Debian and Ubuntu' : 'dash';
    for (const placed of tree.nodes) {
      const found = bashismIn(placed, code.text);
      if (!found || isInside(placed, 'TestCommand') || isOwn(found, script)) continue;
      const at = code.spanOf(found.range);
      yield {
        at,
        message: `${found.what} needs bash, but this runs in ${which}`,
        help: found.instead ? `use ${found.instead}, or ${switching}` : switching,
        fix: found.portable === undefined ? undefined : replacement(at, found.portable),
      };
    }
  }
}
