import { isEnabledOn } from '../../syntax/attribute-table.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import { replacement } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import { definitionOf, isWhole, type LintedRecipe } from '../project.js';
import { isPlainVariable, showsFailure } from '../shell/failure.js';
import { mentions } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import { nameOf } from '../shell/tree.js';
import { assigns, INHERITED, loadsCodeBefore } from '../shell/variables.js';
import type { Subject } from '../subject.js';

/** Programs that print something useful without arguments. A variable is often named after one. */
const PROGRAMS = new Set(
  `arch cal cat date dirs domainname env find fortune free fzf groups head hostid hostname id jobs locale logname ls
  machine mktemp nproc pbpaste printenv ps pwd pwgen sort tail tempfile tty umask uname uptime users uuid
  uuidgen wc who whoami xclip`.split(/\s+/),
);

/** The variables that make defines or that Makefiles commonly set, and for which a justfile has no counterpart. */
const MAKE_SETTINGS = new Set(
  `AR ARFLAGS ARGS AS ASFLAGS CC CFLAGS CPP CPPFLAGS CXX CXXFLAGS DESTDIR INSTALL LD LDFLAGS LDLIBS MAKECMDGOALS
  MAKEFILE_LIST MAKEFLAGS OS PREFIX`.split(/\s+/),
);

/** The functions of make that no common program is named after, each with what to write instead. */
const MAKE_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['shell', 'remove the word `shell`, since `$(…)` already runs a command'],
  ['wildcard', 'write the pattern alone, as in `src/*.c`'],
  ['abspath', "write `{{absolute_path('…')}}`"],
  ['notdir', 'write `$(basename …)`'],
  ['subst', "write `{{replace(text, 'from', 'to')}}`"],
  ['patsubst', "write `{{replace_regex(text, 'from', 'to')}}`"],
  ['addprefix', "write `{{prepend('prefix', words)}}`"],
  ['addsuffix', "write `{{append('suffix', words)}}`"],
  ['foreach', "write a loop of the shell's, as in `for x in a b; do …; done`"],
  ['filter-out', 'leave the words out with a command such as `grep -v`'],
]);

/** A command that is not found prints nothing, and the line around it often succeeds. */
const GIVES_VALUE = 'gives the command a value where it now gets none';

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
    fix: {
      title: 'Write a single `$`',
      effect: 'reads a variable in place of the process id',
      edits: [{ at: code.spanOf({ pos, end: pos + 1 }), text: '' }],
    },
  };
}

/** A command with a name in lower case may well be installed, and a value with a quote in it would break the script. */
function interpolatingFix(command: string, name: string, node: Range, script: Script): Fix {
  const isMissing = command === command.toUpperCase() && isWhole(script.recipe.module) && showsFailure(node, script);
  return {
    ...replacement(script.code.spanOf(node), `{{${name}}}`),
    isSafe: isMissing && isPlainVariable(name, script.recipe),
    effect: GIVES_VALUE,
  };
}

/** `$(name)` for a variable or parameter of the justfile. */
function ownName(command: string, node: Range, script: Script): Problem | undefined {
  const { code, recipe } = script;
  const name = nameMeantBy(command, recipe);
  if (name === undefined) return undefined;
  const kind = definitionOf(name, recipe);
  const at = code.spanOf(node);
  return {
    at,
    message: `\`$(${command})\` runs a command called \`${command}\`, and does not read the ${kind}`,
    help: `write \`{{${name}}}\``,
    fix: code.text[node.pos - 1] === '{' ? undefined : interpolatingFix(command, name, node, script),
  };
}

/** What to write for a variable that make, the environment or the script itself provides. */
function spellingOf(name: string, node: Range, { recipe, shell, tree }: Script): string | undefined {
  if (name === 'MAKE') return 'make';
  if (name === 'RM') return 'rm -f';
  if (name === 'CURDIR') return recipe.module.parent ? '{{module_directory()}}' : '{{justfile_directory()}}';
  if (name === 'PWD' || tree.nodes.some((placed) => setsByName(placed, name, node))) return `\${${name}}`;
  if (!INHERITED.test(name)) return undefined;
  return shell.dropsExports ? `{{env('${name}')}}` : `\${${name}}`;
}

/** `export $(cat .env)` may set any variable, which is no sign that a word names one. */
function setsByName(placed: Placed, name: string, use: Range): boolean {
  return assigns(placed, name, use) && !(placed.node.type === 'Command' && nameOf(placed.node) === 'export');
}

/** `$(NAME)` for a variable that the justfile does not define. Hardly any program has a name in capitals. */
function foreignName(name: string, node: Range, script: Script): Problem | undefined {
  const { code, recipe } = script;
  if (!/^[A-Z][A-Z\d_]+$/.test(name)) return undefined;
  // macOS and Windows ignore the case of file names, so `$(PWD)` runs `pwd` there.
  if (PROGRAMS.has(name.toLowerCase()) && !isEnabledOn(recipe.node, 'linux')) return undefined;
  const spelling = spellingOf(name, node, script);
  if (spelling === undefined && !MAKE_SETTINGS.has(name)) return undefined;
  const at = code.spanOf(node);
  const isAfterBrace = code.text[node.pos - 1] === '{' && spelling?.startsWith('{');
  return {
    at,
    message: `\`$(${name})\` runs a command called \`${name}\`; only make reads it as a variable`,
    help: spelling ? `write \`${spelling}\`` : `define \`${name} := '…'\` in the justfile, and write \`{{${name}}}\``,
    fix: spelling === undefined || isAfterBrace ? undefined : { ...replacement(at, spelling), effect: GIVES_VALUE },
  };
}

function makeFunction(name: string, opening: string, node: Range, { code, tree }: Script): Problem | undefined {
  const help = MAKE_FUNCTIONS.get(name);
  if (help === undefined || loadsCodeBefore(node, tree)) return undefined;
  const word = code.spanOf({ pos: node.pos + '$('.length, end: node.pos + opening.length });
  // `$(shell (a; b))` must not become `$((a; b))`, which is arithmetic.
  const isFixable = name === 'shell' && code.text[node.pos + opening.length] !== '(';
  return {
    at: code.spanOf(node),
    message: `\`$(${name} …)\` runs a command called \`${name}\`; only make has a function of that name`,
    help,
    fix: isFixable ? { title: 'Remove `shell`', effect: GIVES_VALUE, edits: [{ at: word, text: '' }] } : undefined,
  };
}

function inSubstitution(node: Range & { readonly text: string }, script: Script): Problem | undefined {
  const [opening, command] = /^\$\(([\w-]+)(?:\)$|[ \t]+(?=[^\s)]))/.exec(node.text) ?? [];
  if (command === undefined || mayBeCommand(command, script) || mentions(script.inserted, command)) return undefined;
  if (opening !== node.text) return makeFunction(command, opening!, node, script);
  return ownName(command, node, script) ?? foreignName(command, node, script);
}

export function* makeVariable({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, tree } = script;
    if (code.text.includes('$$')) yield* doubledDollars(script).map((pos) => doubledDollar(pos, script));
    if (!code.text.includes('$(')) continue;
    for (const { node } of tree.nodes) {
      const problem = node.type === 'CommandExpansion' ? inSubstitution(node, script) : undefined;
      if (problem) yield problem;
    }
  }
}
