// What `--audit` prints.
import { count } from '../diagnostics/phrases.js';
import type { Findings } from './auditor.js';
import type { Proposal } from './proposal.js';

/** A pattern for more files than this gets one line for all of them. */
const MOST_FILES_LISTED = 20;

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '"': '\\"', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escapeControls(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}

/** The text as a string in a justfile. */
function quoted(text: string): string {
  return `"${escapeControls(text.replace(/["\\]/g, (character) => ESCAPES[character]!))}"`;
}

function listed(verb: string, proposals: readonly Proposal[]): string[] {
  return proposals
    .flatMap(({ pattern, names }) =>
      names.length > MOST_FILES_LISTED ? [`${pattern} (${count(names.length, 'file')})`] : names,
    )
    .map((name) => `  ${verb.padEnd(6)} ${escapeControls(name)}`);
}

function attribute(key: string, values: readonly string[]): string[] {
  return values.length === 0 ? [] : [`  [metadata(${[key, ...values].map(quoted).join(', ')})]`];
}

export function hasFindings({ inputs, outputs, variables }: Findings): boolean {
  return inputs.length + outputs.length + variables.length > 0;
}

function linesOf(findings: Findings, seesReads: boolean): string[] {
  const { recipe, inputs, outputs, variables, declaresNothing, isIncremental } = findings;
  const name = `\`${recipe.path}\``;
  const caution = isIncremental
    ? [`note: ${name} left some outputs untouched, so it may read more in a clean checkout`]
    : [];
  if (!hasFindings(findings))
    return [`${name} ${seesReads ? 'reads and writes' : 'writes'} nothing that it does not declare`, ...caution];
  const patterns = (proposals: readonly Proposal[]): string[] => proposals.map(({ pattern }) => pattern);
  return [
    declaresNothing ? `${name} declares nothing:` : `${name} does not declare all that it uses:`,
    ...listed('reads', inputs),
    ...listed('writes', outputs),
    ...variables.map((variable) => `  reads  $${variable}`),
    declaresNothing ? 'a first declaration, from this run alone:' : 'add below its other attributes:',
    ...attribute('jr:inputs', patterns(inputs)),
    ...attribute('jr:outputs', patterns(outputs)),
    ...attribute('jr:env', variables),
    ...caution,
  ];
}

/** `whyNoReads` is given if the reads could not be traced. */
export function reportOf(all: readonly Findings[], whyNoReads: string | undefined): string {
  // A recipe that ran with several argument lists often has the same findings for each.
  const blocks = new Set(all.map((findings) => linesOf(findings, whyNoReads === undefined).join('\n')));
  if (whyNoReads !== undefined) blocks.add(`note: only writes were checked, and no reads, because ${whyNoReads}`);
  return [...blocks].map((block) => `${block}\n`).join('\n');
}
