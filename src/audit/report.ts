// What `--audit` prints.
import { count, ticked } from '../diagnostics/phrases.js';
import { isWithin } from '../fileset/paths.js';
import type { Findings } from './auditor.js';
import { attributesFor } from './declaration.js';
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

function lacksDeclarations({ inputs, optionalInputs, outputs, variables }: Findings): boolean {
  return inputs.length + optionalInputs.length + outputs.length + variables.length > 0;
}

export function hasFindings(findings: Findings): boolean {
  return lacksDeclarations(findings) || findings.foreignWrites.length > 0;
}

/** The line that says what to delete, if the run built on earlier outputs. */
function adviceToDelete({ earlier, observation }: Findings): string | undefined {
  const names = earlier.paths.map((path) => escapeControls(observation.surroundings.files.nameOf(path)));
  const more = names.length > MOST_FILES_LISTED ? ` and ${count(names.length - MOST_FILES_LISTED, 'more file')}` : '';
  if (names.length > 0) return `delete ${ticked(names.slice(0, MOST_FILES_LISTED), 'and')}${more}, and audit it again`;
  return earlier.wasIdle ? 'delete what make has built, and audit it again' : undefined;
}

function isEarlier({ names }: Proposal, { earlier, observation }: Findings): boolean {
  const { files } = observation.surroundings;
  return names.some((name) => earlier.paths.some((path) => isWithin(files.pathOf(name), path)));
}

function linesOnDeclarations(findings: Findings, all: readonly Findings[], seesReads: boolean): string[] {
  const { recipe, inputs, optionalInputs, outputs, variables, declaresNothing, foreignWrites } = findings;
  const name = `\`${recipe.path}\``;
  const advice = adviceToDelete(findings);
  if (advice)
    return [
      `${name} built on earlier outputs, so this run does not show all that it uses:`,
      ...(declaresNothing
        ? []
        : [
            ...listed(
              'reads',
              inputs.filter((each) => !isEarlier(each, findings)),
            ),
            ...listed('writes', outputs),
          ]),
      advice,
    ];
  if (!lacksDeclarations(findings))
    return foreignWrites.length > 0
      ? []
      : [`${name} ${seesReads ? 'reads and writes' : 'writes'} nothing that it does not declare`];
  return [
    declaresNothing ? `${name} declares nothing:` : `${name} does not declare all that it uses:`,
    ...listed('reads', [...inputs, ...optionalInputs]),
    ...listed('writes', outputs),
    ...variables.map((variable) => `  reads  $${variable}`),
    declaresNothing ? 'a first declaration, from this run alone:' : 'add below its other attributes:',
    ...attributesFor(findings, all).map((words) => `  [metadata(${words.map(quoted).join(', ')})]`),
  ];
}

function linesOnForeignWrites({ recipe, foreignWrites }: Findings): string[] {
  return foreignWrites.flatMap(({ owner, proposals }) => [
    `\`${recipe.path}\` writes into the outputs of \`${owner.path}\`:`,
    ...listed('writes', proposals),
    `write those files elsewhere, or leave them out of the outputs of \`${owner.path}\` with \`!\``,
  ]);
}

/** `whyNoReads` is given if the reads could not be traced. */
export function reportOf(all: readonly Findings[], whyNoReads: string | undefined): string {
  // A recipe that ran with several argument lists often has the same findings for each.
  const blocks = new Set(
    all.map((findings) =>
      [...linesOnDeclarations(findings, all, whyNoReads === undefined), ...linesOnForeignWrites(findings)].join('\n'),
    ),
  );
  if (whyNoReads !== undefined) blocks.add(`note: only writes were checked, and no reads, because ${whyNoReads}`);
  return [...blocks].map((block) => `${block}\n`).join('\n');
}
