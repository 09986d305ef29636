// Whether a parameter is likely to hold free text or a path, as opposed to a version, a tag or a choice.
import type { ParameterNode } from '../../syntax/ast.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import { argumentTexts, nameOf } from './tree.js';

const TEXT = new Set(
  `body caption comment content desc description expr expression message msg note passphrase password pattern phrase
  prompt query question reason regex search sentence sql subject summary text title`.split(/\s+/),
);
const PATH = /^(?:(?:dir|file|folder|path)(?:name|path)?|directory|dest|destination|dst|src)$/;
/** As in `outdir`, but not `profile`. */
const JOINED_PATH = /^(?:base|build|config|data|dest|docker|in|log|out|root|src|sub|tmp|work)(?:dir|file|path)$/;
/** With a default such as `json`, these name a format. */
const PATH_OR_FORMAT = /^(?:input|out|output)$/;

const TAKE_PATHS = new Set('cat cd cp ln ls mkdir mv pushd realpath rm rmdir rsync scp source touch unzip'.split(' '));
const TEXT_OR_PATH_FLAG = /^--(?:body|comment|description|dir|directory|file|message|path|subject|title)=?$/;

/** The last word of the name decides, as in `commit_message` and `outDir`. A plural is meant to be split. */
export function namesTextOrPath({ name, default: value }: ParameterNode): boolean {
  const words = name.text.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase();
  const last = /([a-z]+)[^a-z]*$/.exec(words)?.[1] ?? '';
  if (PATH_OR_FORMAT.test(last)) return value?.kind !== 'string' || /[./]/.test(value.value);
  return TEXT.has(last) || PATH.test(last) || JOINED_PATH.test(last);
}

/** Whether the interpolation starts a word that is a message or a path. In `build/{{mode}}` it is only a name. */
export function takesTextOrPath({ node, parent }: Placed, hole: Range): boolean {
  if (node.type !== 'Word') return false;
  const before = node.text.slice(0, hole.pos - node.pos);
  // `{{host}}:dir` and `{{name}}.log` are made from names too.
  if (!/^(?:\/|$)/.test(node.text.slice(before.length + STAND_IN.length))) return false;
  if (before !== '') return TEXT_OR_PATH_FLAG.test(before);
  const owner = parent?.node;
  if (owner?.type !== 'Command') return owner?.type === 'Redirect' && !owner.operator.endsWith('&');
  const previous = argumentTexts(owner)[owner.args.indexOf(node) - 1] ?? '';
  const command = nameOf(owner) ?? '';
  return TAKE_PATHS.has(command) || TEXT_OR_PATH_FLAG.test(previous) || (command === 'git' && /^-a?m$/.test(previous));
}
