import { STAND_IN } from '../../syntax/stand-in.js';
import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { definitionOf, type LintedRecipe } from '../project.js';
import { mentions } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import { nameOf } from '../shell/tree.js';
import { assigns } from '../shell/variables.js';
import type { Subject } from '../subject.js';

/** Programs that print something useful without arguments. A variable is often named after one. */
const PROGRAMS = new Set(
  `arch cal cat date dirs domainname env find fortune free fzf groups head hostid hostname id jobs locale logname ls
  machine mktemp nproc pbpaste printenv ps pwd pwgen sort tail tempfile tty umask uname uptime users uuid
  uuidgen wc who whoami xclip`.split(/\s+/),
);

function mayBeCommand(name: string, { tree, recipe }: Script): boolean {
  if (PROGRAMS.has(name) || tree.functions.has(name)) return true;
  // As in rev := `rev`.
  const expression = recipe.module.model.assignments.get(name)?.value;
  return expression?.kind === 'backtick' && expression.command.trim() === name;
}

/** A Makefile's names are often put into lower case on their way to a justfile. */
function nameMeantBy(command: string, recipe: LintedRecipe): string | undefined {
  const spellings = command === command.toUpperCase() ? [command, command.toLowerCase()] : [command];
  return spellings.find((name) => definitionOf(name, recipe));
}

/** Where make's `$$` stands for one `$`. `file.$$`, `$$_x` and `tmp$$x` may well be meant as the process id. */
function doubledDollars({ code, tree }: Script): number[] {
  const found: number[] = [];
  for (const { node } of tree.nodes) {
    if (node.type === 'SimpleExpansion' && node.text === '$$') {
      const name = /^(?:[({]|[A-Za-z]\w*)/.exec(code.text.slice(node.end, node.end + 100))?.[0];
      const isSuffix = /\w/.test(code.text[node.pos - 1] ?? '');
      if (name === undefined || name.startsWith(STAND_IN)) continue;
      if (!isSuffix || /^[({]|^[A-Z]{2}/.test(name) || tree.nodes.some((other) => assigns(other, name, node)))
        found.push(node.pos);
    } else if (node.type === 'Command' && /^[gmn]?awk$/.test(nameOf(node) ?? '')) {
      for (const { text, pos } of node.args.filter((arg) => arg.text.startsWith("'")))
        found.push(...Array.from(text.matchAll(/\$\$(?:\d|NF)/g), ({ index }) => pos + index));
    }
  }
  return found;
}

function doubledDollar(pos: number, { code }: Script): Problem {
  const word = /^\$\$(?:\{\w+\}|\w*)/.exec(code.text.slice(pos, pos + 100))![0];
  return {
    at: code.spanOf({ pos, end: pos + word.length }),
    message: 'only make turns `$$` into `$`, so here it stays doubled',
    help: 'write a single `$`',
    fix: { title: 'Write a single `$`', edits: [{ at: code.spanOf({ pos, end: pos + 1 }), text: '' }] },
  };
}

export function* makeVariable({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, recipe, tree } = script;
    if (code.text.includes('$$')) yield* doubledDollars(script).map((pos) => doubledDollar(pos, script));
    if (!code.text.includes('$(')) continue;
    for (const { node } of tree.nodes) {
      const command = node.type === 'CommandExpansion' ? /^\$\(([\w-]+)\)$/.exec(node.text)?.[1] : undefined;
      if (command === undefined || mayBeCommand(command, script)) continue;
      const name = nameMeantBy(command, recipe);
      if (name === undefined || mentions(script.inserted, command)) continue;
      const at = code.spanOf(node);
      yield {
        at,
        message: `\`$(${command})\` runs a command called \`${command}\`, and does not read the ${definitionOf(name, recipe)}`,
        help: `write \`{{${name}}}\``,
        fix: code.text[node.pos - 1] === '{' ? undefined : replacement(at, `{{${name}}}`),
      };
    }
  }
}
