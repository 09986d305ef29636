import type { Command } from 'unbash';
import { words } from '../../diagnostics/text.js';
import type { Placed } from '../../syntax/shell-tree.js';
import type { Fix, Problem } from '../finding.js';
import { mayBeOnlyForWindows } from '../shell/dialect.js';
import type { Script } from '../shell/scripts.js';
import { literalOf, nameOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

type Argument = Command['args'][number];

const COMPARISON = /^(?:[=!]=|=~?|[<>]|-(?:eq|ne|[lg][te]|[no]t|ef))$/;
const CONNECTIVE = /^-[ao]$/;
const UNARY_OPERATOR = /^-[a-zA-Z]$/;

/** The commands that people often ask a question with. Any other word counts only where `[` is certain to fail. */
const ASKING_COMMANDS = new Set(
  words('cat cmp command diff docker find git grep hash id ls pgrep pidof type uname which'),
);

/** The word that starts a command among the operands of `[`, which is a test that `[` cannot read. */
function commandAmong(operands: readonly Argument[], { tree }: Script): Argument | undefined {
  // As in `[ -z which node ]`, where `$(…)` is missing.
  const hasOperator = UNARY_OPERATOR.test(operands[0]?.text ?? '');
  const [first, second] = operands.slice(hasOperator ? 1 : 0);
  if (!first || !second || literalOf(first) !== first.text || !/^[a-z./][\w./-]*$/.test(first.text)) return undefined;
  const next = literalOf(second);
  if (next !== undefined && (COMPARISON.test(next) || CONNECTIVE.test(next))) return undefined;
  if (ASKING_COMMANDS.has(first.text) || tree.functions.has(first.text)) {
    // An expansion between two words may be the operator.
    return next === undefined && operands.length === 3 && !hasOperator ? undefined : first;
  }
  // `[ -f my file ]` and `[ a b = "$x" ]` lack quotes, and hold no command.
  const isText = hasOperator || operands.some(({ text }) => COMPARISON.test(text));
  return next === undefined || isText ? undefined : first;
}

function withoutBrackets({ node, parent }: Placed<Command>, closing: Argument, { code }: Script): Fix | undefined {
  const [first] = node.args;
  // `!` may stand only at the start of a pipeline, and only once.
  if (first!.text === '!' && (parent?.node.type === 'Pipeline' || node.args[1]!.text === '!')) return undefined;
  const blanks = /\s*$/.exec(code.text.slice(node.pos, closing.pos))![0];
  const edits = [
    { at: code.spanOf({ pos: node.name!.pos, end: first!.pos }), text: '' },
    { at: code.spanOf({ pos: closing.pos - blanks.length, end: closing.end }), text: '' },
  ];
  return { title: 'Remove the brackets', effect: 'runs the command, where the test is now always false', edits };
}

function problemIn(test: Placed<Command>, script: Script): Problem | undefined {
  const { args } = test.node;
  const closing = args.at(-1)?.text === ']' ? args.at(-1) : undefined;
  // In `[ ls | grep x ]`, the bracket that closes the test is an argument of the last command.
  const isPiped = !closing && test.parent?.node.type === 'Pipeline' && test.parent.node.commands.length > 1;
  if (!closing && !isPiped) return undefined;
  const all = closing ? args.slice(0, -1) : args;
  const operands = all.slice(
    Math.max(
      0,
      all.findIndex(({ text }) => text !== '!'),
    ),
  );
  const isLoneCommand = isPiped && operands.length === 1 && ASKING_COMMANDS.has(operands[0]!.text);
  const command = isLoneCommand ? operands[0] : commandAmong(operands, script);
  if (!command) return undefined;
  const testsOutput = command !== operands[0] || operands.some(({ text }) => COMPARISON.test(text));
  const isFixable = closing && !testsOutput && !operands.some(({ text }) => CONNECTIVE.test(text));
  return {
    at: script.code.spanOf(command),
    message: `\`[ … ]\` does not run \`${command.text}\`: it takes the command for text, and fails`,
    help: testsOutput
      ? `to test what the command prints, write \`"$(${command.text} …)"\``
      : 'to test whether the command succeeds, remove the `[` and the `]`',
    fix: isFixable ? withoutBrackets(test, closing, script) : undefined,
  };
}

export function* commandInTest({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    if (!script.code.text.includes('[') || mayBeOnlyForWindows(script.recipe)) continue;
    for (const command of script.tree.commands) {
      const problem = nameOf(command.node) === '[' ? problemIn(command, script) : undefined;
      if (problem) yield problem;
    }
  }
}
