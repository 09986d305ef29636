// What bash has and dash lacks. The tests hold each entry against the real dash.
import type { Command, ParameterExpansionPart, SyntaxNode } from 'unbash';
import { type Range, STAND_IN } from './text.js';
import { allowsForUnset, argumentTexts, isInside, nameOf, parameterOf, type Placed } from './tree.js';

export interface Bashism {
  readonly range: Range;
  readonly what: string;
  /** What every `sh` has in its place. */
  readonly instead?: string;
  /** Text that does the same in place of `range`. */
  readonly portable?: string;
  /** The command or variable, which the recipe might define for itself. */
  readonly name?: string;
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
  ['read', { pattern: /^-[rp]*[sndtaeiuN]\w*$/ }],
  ['wait', { pattern: /^-n$/ }],
]);

function opening({ pos }: Range, text: string, instead?: string): Bashism {
  return { range: { pos, end: pos + text.length }, what: `\`${text}\``, ...(instead && { instead }) };
}

function inCommand(command: Command): Bashism | undefined {
  const name = nameOf(command);
  if (name === undefined) return undefined;
  const range = command.name!;
  if (name === 'source')
    return {
      range,
      what: '`source`',
      instead: '`.`',
      name,
      ...(argumentTexts(command)[0]?.includes('/') && command.args.length === 1 && { portable: '.' }),
    };
  if (BUILTINS.has(name)) return { range, what: `\`${name}\``, name };
  const texts = argumentTexts(command);
  const argument = (index: number, what: string, more?: Partial<Bashism>): Bashism | undefined =>
    index < 0 ? undefined : { range: command.args[index]!, what, name, ...more };
  if (name === '[' || name === 'test') {
    const index = texts.findIndex((text, at) => text === '==' && at > 0 && !/^(?:!?=|-[nz])$/.test(texts[at - 1]!));
    return argument(index, '`==` in a test', { instead: '`=`', portable: '=' });
  }
  if (name === 'set') return argument(texts.indexOf('pipefail'), '`pipefail`');
  if (name === 'trap') {
    const index = texts.findIndex((text, at) => at > 0 && /^(?:ERR|DEBUG|RETURN|SIG[A-Z]+)$/.test(text));
    const signal = texts[index]?.startsWith('SIG') ? texts[index].slice('SIG'.length) : undefined;
    return argument(
      index,
      `a trap on \`${texts[index]}\``,
      signal ? { instead: `\`${signal}\``, portable: signal } : {},
    );
  }
  const options = OPTIONS.get(name);
  if (!options) return undefined;
  const index = (name === 'read' ? texts : texts.slice(0, 1)).findIndex((text) => options.pattern.test(text));
  return argument(index, `\`${name} ${texts[index]}\``, options.instead ? { instead: options.instead } : {});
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

function bracesMatter({ parent }: Placed): boolean {
  const user = parent?.parent?.node;
  return user?.type === 'For' || (user?.type === 'Command' && NEED_BRACES_EXPANDED.has(nameOf(user) ?? ''));
}

function inVariable(node: SyntaxNode): Bashism | undefined {
  const name = parameterOf(node) ?? '';
  return VARIABLES.test(name) && !allowsForUnset(node) ? { range: node, what: `\`$${name}\``, name } : undefined;
}

export function bashismIn(placed: Placed, text: string): Bashism | undefined {
  const { node } = placed;
  switch (node.type) {
    case 'Command':
      return inCommand(node);
    case 'TestCommand':
      return opening(node, '[[', '`[ … ]`');
    case 'ArithmeticCommand':
      // To dash, `((cd a && b))` is two subshells.
      return /[\w/.-] +[\w/.]|\w +-\w/.test(node.body) ? undefined : opening(node, '((', '`$((…))`');
    case 'ArithmeticFor':
      return { ...opening(node, 'for', '`while`'), what: '`for ((…))`' };
    case 'Select':
      return opening(node, 'select');
    case 'Function':
      return /^function\s/.test(text.slice(node.pos, node.name.pos))
        ? opening(node, 'function', '`name() { … }`')
        : undefined;
    case 'HereString':
      return opening(node, '<<<', '`printf … |`');
    case 'Redirect':
      if (node.operator.startsWith('&')) return opening(node, node.operator, `\`${node.operator.slice(1)} file 2>&1\``);
      return node.operator === '>&' && /^[/.]/.test(node.target?.value ?? '')
        ? opening(node, '>&', '`> file 2>&1`')
        : undefined;
    case 'Pipeline': {
      const before = node.commands[node.operators.indexOf('|&')];
      return (
        before && { ...opening({ pos: text.indexOf('|&', before.end), end: 0 }, '|&', '`2>&1 |`'), portable: '2>&1 |' }
      );
    }
    case 'ProcessSubstitution':
      return { range: node, what: `\`${node.operator}(…)\``, instead: 'a pipe or a temporary file' };
    case 'Assignment':
      if (node.value.type === 'ArrayValue' || node.index) return { range: node, what: 'an array' };
      return node.append ? { range: node, what: '`+=`', instead: '`x="$x…"`' } : undefined;
    case 'AnsiCQuoted':
      return { range: node, what: "`$'…'`", instead: '`printf`' };
    case 'ExtendedGlob':
      return isInside(placed, 'TestCommand', 'ParameterExpansion')
        ? undefined
        : { range: node, what: `the pattern \`${node.operator}(…)\`` };
    case 'BraceExpansion':
      return bracesMatter(placed) && !/["':]/.test(node.text)
        ? { range: node, what: 'expanding `{…}`', instead: 'each word in full' }
        : undefined;
    case 'ParameterExpansion':
      return inExpansion(node) ?? inVariable(node);
    case 'SimpleExpansion':
      return inVariable(node);
    default:
      return undefined;
  }
}
