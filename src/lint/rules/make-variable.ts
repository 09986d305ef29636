import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { definitionOf } from '../project.js';
import { mentions, valuesOf } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import { definesFunction } from '../shell/tree.js';
import type { Subject } from '../subject.js';

/** Programs that print something useful without arguments. A variable is often named after one. */
const PROGRAMS = new Set(
  `arch cal cat date dirs domainname env find fortune free fzf groups head hostid hostname id jobs locale logname ls
  machine mktemp nproc pbpaste printenv ps pwd pwgen sort tail tempfile tty umask uname uptime users uuid
  uuidgen wc who whoami xclip`.split(/\s+/),
);

function mayBeCommand(name: string, { tree, recipe }: Script): boolean {
  if (PROGRAMS.has(name) || definesFunction(tree, name)) return true;
  // As in rev := `rev`.
  const expression = recipe.module.model.assignments.get(name)?.value;
  return expression?.kind === 'backtick' && expression.command.trim() === name;
}

export function* makeVariable({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, recipe, tree } = script;
    if (!code.text.includes('$(')) continue;
    for (const { node } of tree.nodes) {
      const name = node.type === 'CommandExpansion' ? /^\$\(([\w-]+)\)$/.exec(node.text)?.[1] : undefined;
      const kind = name === undefined ? undefined : definitionOf(name, recipe);
      if (name === undefined || !kind || mayBeCommand(name, script)) continue;
      if (mentions(valuesOf(code.holes, recipe).written, name)) continue;
      const at = code.spanOf(node);
      yield {
        at,
        message: `\`$(${name})\` runs a command called \`${name}\`, and does not read the ${kind}`,
        help: `write \`{{${name}}}\``,
        fix: code.text[node.pos - 1] === '{' ? undefined : replacement(at, `{{${name}}}`),
      };
    }
  }
}
