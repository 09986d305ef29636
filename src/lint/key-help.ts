// Help for a `jr:` key that is written as an attribute of its own, as in `[jr:cache]` or `[inputs("src")]`.
import { EXTENSION_KEYS, type ExtensionKey } from '../analyze/extension-table.js';
import type { JrError } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
import { nearest } from '../diagnostics/suggest.js';
import { isAttributeName } from '../syntax/attribute-table.js';
import { keySpeltBy, metadataAttribute } from './declarations.js';

const TOKEN = /"(?:\\.|[^"\\])*"|'[^']*'|[()[\],]|jr:\s*[\w-]+|[^\s()[\],:="']+(?::[^\s()[\],="']+)*/gi;
/** A file may have thousands of errors on one long line. */
const LONGEST_LINE = 1000;

/** The name and the arguments, as they are written, of the attribute that holds the error. */
function attributeAt({ source, start }: Span): string[] {
  const line = source.lineAt(start);
  if (line.length > LONGEST_LINE || !/^\uFEFF?\[/.test(line)) return [];
  const column = start - source.position(start).lineStart;
  let words: string[] = [];
  let depth = 0;
  for (const { 0: token, index } of line.matchAll(TOKEN)) {
    // The commas of `["jr:inputs", "src"]` part values, and not attributes.
    const partsAttributes = token === ',' && depth === 1 && !/^["']/.test(words[0] ?? '');
    if (token === '(' || token === '[') depth++;
    else if (token === ')' || token === ']') depth--;
    else if (token !== ',' && depth > 0) words.push(token);
    if (depth > 0 && !partsAttributes) continue;
    if (index >= column) break;
    words = [];
  }
  return words;
}

function unquoted(word: string): string {
  return word.replace(/^(["'])(.*)\1$/s, '$2');
}

function helpAt(at: Span, message: string): string | undefined {
  let [name = '', ...values] = attributeAt(at);
  // As in `[jr("cache")]`, and in `[metadata(jr:cache)]`, which lacks only quotes.
  const isWrapped = /^jr:?$/i.test(name) || (name === 'metadata' && /^jr:/i.test(values[0] ?? ''));
  if (isWrapped) [name = '', ...values] = values;
  const word = unquoted(name);
  const near = word.startsWith('jr:')
    ? (nearest(word, Object.keys(EXTENSION_KEYS)) as ExtensionKey | undefined)
    : undefined;
  const key = keySpeltBy(word) ?? near;
  if (!key) return undefined;
  // just has a `[cache]` and an `[env]` too, whose other errors are about them.
  const isAlsoJusts = !isWrapped && isAttributeName(name);
  if (isAlsoJusts && !/^attribute `\w+` takes \d/.test(message)) return undefined;
  if (isAlsoJusts && name === 'env' && values.length === 0) return undefined;
  const { takes, mayStandAlone } = EXTENSION_KEYS[key];
  const lacksValue = values.length === 0 && takes !== undefined && !mayStandAlone;
  const attribute = metadataAttribute([key, ...(lacksValue ? ['…'] : values.map(unquoted))]);
  const writing = `write \`${attribute}\`${lacksValue ? `, where \`…\` is ${takes}` : ''}`;
  if (!isAlsoJusts) return `\`${key}\` goes inside \`[metadata(…)]\`, in quotes: ${writing}`;
  return name === 'env'
    ? `to set a variable, write \`[env("NAME", "value")]\`; to make variables inputs of a cached recipe, ${writing}`
    : `to have jr cache the recipe, ${writing}`;
}

/** The error with help on how to write the key, if it is about one. */
export function withKeyHelp(error: JrError): JrError {
  const { at, message } = error;
  if (message.endsWith('is not a script, so it cannot have the attribute `cache`'))
    return error.with({ help: [...error.help, 'or write `[metadata("jr:cache")]`, with which jr caches any recipe'] });
  const help = at && helpAt(at, message);
  return help ? error.with({ help }) : error;
}
