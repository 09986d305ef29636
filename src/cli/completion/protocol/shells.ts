// What differs between the shells that just's protocol serves.
import { splitShellWords } from '../shell-words.js';
import { type Candidate, printableDescription } from '../names.js';
import bash from './scripts/register.bash?raw';
import elvish from './scripts/register.elv?raw';
import fish from './scripts/register.fish?raw';
import powershell from './scripts/register.ps1?raw';
import zsh from './scripts/register.zsh?raw';

export interface Shell {
  /** Registers completion. `@PROGRAM@` stands for the command to call, and `@NAMES@` for those to complete. */
  readonly script: string;
  /** Whether `_CLAP_COMPLETE_INDEX` names the current word and `_CLAP_IFS` joins the answer. Else it is the last, and lines. */
  readonly isIndexed: boolean;
  quote(text: string): string;
  /** The text of a word that arrives as it was typed. */
  unquote(word: string, isCurrent: boolean): string;
  row(candidate: Candidate): string;
}

function posixQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function posixUnquote(word: string): string {
  return /["'\\]/.test(word) ? splitShellWords(word, {}).join(' ') : word;
}

function wordAlone({ word }: Candidate): string {
  return word;
}

function tabbed(candidate: Candidate): string {
  const description = printableDescription(candidate);
  return description === '' ? candidate.word : `${candidate.word}\t${description}`;
}

/** As zsh's `_describe` reads it. */
function described(candidate: Candidate): string {
  const word = candidate.word.replace(/[\\:]/g, '\\$&');
  const description = printableDescription(candidate).replaceAll('\\', '\\\\');
  return description === '' ? word : `${word}:${description}`;
}

export const PROTOCOL_SHELLS: Readonly<Record<string, Shell>> = {
  bash: { script: bash, isIndexed: true, quote: posixQuote, unquote: posixUnquote, row: wordAlone },
  elvish: {
    script: elvish,
    isIndexed: true,
    quote: (text) => `'${text.replaceAll("'", "''")}'`,
    unquote: (word) => word,
    row: wordAlone,
  },
  fish: {
    script: fish,
    isIndexed: false,
    quote: (text) => `'${text.replace(/['\\]/g, '\\$&')}'`,
    unquote: (word, isCurrent) => (isCurrent ? posixUnquote(word) : word),
    row: tabbed,
  },
  powershell: {
    script: powershell,
    isIndexed: false,
    quote: (text) => `'${text.replace(/['\u2018-\u201B]/g, '$&$&')}'`,
    unquote: (word, isCurrent) => (isCurrent ? word.replace(/^['"]|['"]$/g, '') : word),
    row: tabbed,
  },
  zsh: { script: zsh, isIndexed: true, quote: posixQuote, unquote: posixUnquote, row: described },
};
