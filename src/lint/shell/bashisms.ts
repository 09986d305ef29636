// What bash has and dash lacks. The tests hold these against the real shells.
import type { Command, ParameterExpansionPart, Pipeline, Redirect, SyntaxNode } from 'unbash';
import type { Placed } from '../../syntax/shell-tree.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import { allowsForUnset, argumentTexts, isInside, nameOf, parameterOf } from './tree.js';

export interface Bashism {
  readonly range: Range;
  readonly what: string;
  /** What every `sh` has in its place. */
  readonly instead?: string | undefined;
  /** Text that does the same in place of `range`. */
  readonly portable?: string | undefined;
  /** A command or variable, which the recipe might define for itself. */
  readonly command?: string;
  readonly variable?: string;
}

const BUILTINS = new Set('compgen declare disown let mapfile popd pushd readarray shopt typeset'.split(' '));
const VARIABLES = /^(?:BASH_(?:SOURCE|REMATCH)|EUID|FUNCNAME|OSTYPE|PIPESTATUS|RANDOM|SECONDS|UID)$/;
/** Many other programs expand braces themselves, so that it does not matter whether the shell has. */
const NEED_BRACES_EXPANDED = new Set(
  'cat chmod chown cp diff du echo ln ls mkdir mv printf rm rmdir tar touch wc'.split(' '),
);

const OPTIONS: ReadonlyMap<string, { readonly pattern: RegExp; readonly instead?: string }> = new Map([
  ['echo', { pattern: /^-(?:e|ne|en|E)$/, instead: '`printf`' }],
  ['export', { pattern: /^-[fn]$/ }],
  ['printf', { pattern: /^-v$/, instead: '`x=$(printf …)`' }],
  ['read', { pattern: /^-r?[sndtaeiuN]\w*$/ }],
  ['wait', { pattern: /^-n$/ }],
]);

function syntaxAt(pos: number, text: string, instead?: string): Bashism {
  return { range: { pos, end: pos + text.length }, what: `\`${text}\``, instead };
}

function inArgument(command: string, text: string, previous: string | undefined): Omit<Bashism, 'range'> | undefined {
  const isFirst = previous === undefined;
  // After an operator, `==` is only text.
  if (
    (command === '[' || command === 'test') &&
    text === '==' &&
    !isFirst &&
    !/^(?:!?=|[!(<>]|-[a-zA-Z]{1,2})$/.test(previous)
  )
    return { what: '`==` in a test', instead: '`=`', portable: '=' };
  if (command === 'set' && text === 'pipefail') return { what: '`pipefail`' };
  if (command === 'trap' && !isFirst && /^(?:ERR|DEBUG|RETURN|SIG[A-Z]+)$/.test(text)) {
    const portable = text.startsWith('SIG') ? text.slice('SIG'.length) : undefined;
    return { what: `a trap on \`${text}\``, instead: portable && `\`${portable}\``, portable };
  }
  const option = isFirst || command === 'read' ? OPTIONS.get(command) : undefined;
  return option?.pattern.test(text) ? { what: `\`${command} ${text}\``, instead: option.instead } : undefined;
}

function inCommand(node: Command, script: string): Bashism | undefined {
  const command = nameOf(node);
  if (command === undefined) return undefined;
  // `(set -o pipefail) 2>/dev/null && …` tries whether the shell has it.
  if (command === 'set' && /pipefail\)? *2> *\/dev\/null/.test(script)) return undefined;
  if (BUILTINS.has(command)) return { range: node.name!, what: `\`${command}\``, command };
  const texts = argumentTexts(node);
  if (command === 'source') {
    // dash's `.` takes no arguments, and does not look in the current directory.
    const portable = texts.length === 1 && texts[0]!.includes('/') ? '.' : undefined;
    return { range: node.name!, what: '`source`', instead: '`.`', portable, command };
  }
  for (const [index, text] of texts.entries()) {
    const found = inArgument(command, text, index > 0 ? texts[index - 1] : undefined);
    if (found) return { ...found, range: node.args[index]!, command };
  }
  return undefined;
}

function inExpansion(node: ParameterExpansionPart): Bashism | undefined {
  // An interpolation could supply the operator, as in `${x:{{default}}}`.
  if (node.text.includes(`:${STAND_IN}`)) return undefined;
  if (node.index) return { range: node, what: 'an array' };
  if (node.prefix === '!' && node.parameter !== '') return { range: node, what: '`${!name}`', instead: '`eval`' };
  const type = node.operation?.type;
  if (type === 'Replace') return { range: node, what: '`${name/a/b}`', instead: '`sed`' };
  if (type === 'Slice') return { range: node, what: '`${name:offset}`', instead: '`cut`' };
  if (type === 'CaseModification') return { range: node, what: 'changing case in `${…}`', instead: '`tr`' };
  return type === 'Transform' ? { range: node, what: '`${name@…}`' } : undefined;
}

function inVariable(node: SyntaxNode): Bashism | undefined {
  const variable = parameterOf(node) ?? '';
  if (!VARIABLES.test(variable) || allowsForUnset(node)) return undefined;
  return { range: node, what: `\`$${variable}\``, variable };
}

function inRedirect({ pos, operator, target }: Redirect): Bashism | undefined {
  if (operator.startsWith('&')) return syntaxAt(pos, operator, `\`${operator.slice(1)} file 2>&1\``);
  return operator === '>&' && /^[/.]/.test(target?.value ?? '') ? syntaxAt(pos, '>&', '`> file 2>&1`') : undefined;
}

function inPipeline({ commands, operators }: Pipeline, text: string): Bashism | undefined {
  if (!operators.includes('|&')) return undefined;
  const before = commands[operators.indexOf('|&')]!;
  return syntaxAt(text.indexOf('|&', before.end), '|&', '`2>&1 |`');
}

function inBraces({ node, parent }: Placed, text: string): Bashism | undefined {
  const user = parent?.parent?.node;
  const matter = user?.type === 'For' || (user?.type === 'Command' && NEED_BRACES_EXPANDED.has(nameOf(user) ?? ''));
  const isJson = /["':]/.test(text.slice(node.pos, node.end));
  return matter && !isJson ? { range: node, what: 'expanding `{…}`', instead: 'each word in full' } : undefined;
}

export function bashismIn(placed: Placed, text: string): Bashism | undefined {
  const { node } = placed;
  switch (node.type) {
    case 'Command':
      return inCommand(node, text);
    case 'TestCommand':
      return syntaxAt(node.pos, '[[', '`[ … ]`');
    case 'ArithmeticCommand':
      // To dash, `((cd a && b))` is two subshells.
      return /[\w/.] +[\w/.]|\w +-+\w/.test(node.body) ? undefined : syntaxAt(node.pos, '((', '`$((…))`');
    case 'ArithmeticFor':
      return { ...syntaxAt(node.pos, 'for', '`while`'), what: '`for ((…))`' };
    case 'Select':
      return syntaxAt(node.pos, 'select');
    case 'Function':
      return node.pos < node.name.pos ? syntaxAt(node.pos, 'function', '`name() { … }`') : undefined;
    case 'HereString':
      return syntaxAt(node.pos, '<<<', '`printf … |`');
    case 'Redirect':
      return inRedirect(node);
    case 'Pipeline':
      return inPipeline(node, text);
    case 'ProcessSubstitution':
      return { range: node, what: `\`${node.operator}(…)\``, instead: 'a pipe or a temporary file' };
    case 'Assignment':
      if (node.value.type === 'ArrayValue' || node.index) return { range: node, what: 'an array' };
      return node.append ? { range: node, what: '`+=`', instead: '`x="$x…"`' } : undefined;
    case 'AnsiCQuoted':
      return { range: node, what: "`$'…'`", instead: '`printf`' };
    case 'ExtendedGlob':
      if (isInside(placed, 'ParameterExpansion')) return undefined;
      return { range: node, what: `the pattern \`${node.operator}(…)\`` };
    case 'BraceExpansion':
      return inBraces(placed, text);
    case 'ParameterExpansion':
      return inExpansion(node) ?? inVariable(node);
    case 'SimpleExpansion':
      return inVariable(node);
    default:
      return undefined;
  }
}
