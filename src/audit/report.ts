// What `--audit` prints.
import { count, ticked } from '../diagnostics/phrases.js';
import { isWithin } from '../fileset/paths.js';
import { pathWithoutValue } from '../model/queries.js';
import { remembered } from '../system/remembered.js';
import type { Findings } from './auditor.js';
import { type Attribute, attributesFor } from './declaration.js';
import { attributesForAllValues, valuesLeftOut } from './each-declaration.js';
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
  if (names.length > 0)
    return `delete ${ticked(names.slice(0, MOST_FILES_LISTED), 'and')}${more}, and run the audit again`;
  return earlier.wasIdle ? 'delete what make has built, and run the audit again' : undefined;
}

function isEarlier({ names }: Proposal, { earlier, observation }: Findings): boolean {
  const { files } = observation.surroundings;
  return names.some((name) => earlier.paths.some((path) => isWithin(files.pathOf(name), path)));
}

function linesOnAttributes(attributes: readonly Attribute[], declaresNothing: boolean): string[] {
  return [
    declaresNothing ? 'a first declaration, from this run alone:' : 'add below its other attributes:',
    ...attributes.map((words) => `  [metadata(${words.map(quoted).join(', ')})]`),
  ];
}

/** The values of `jr:each` share their attributes, so `runs` get one proposal, which follows the last of them. */
function linesOnAllValues(runs: readonly Findings[], all: readonly Findings[]): string[] {
  if (!runs.some(lacksDeclarations) || runs.some(adviceToDelete)) return [];
  const [{ recipe, declaresNothing }] = runs as [Findings];
  const name = `\`${pathWithoutValue(recipe)}\``;
  const attributes = attributesForAllValues(runs, all);
  if (typeof attributes === 'string') return [`no declaration is proposed for ${name}: ${escapeControls(attributes)}`];
  const [heading, ...rows] = linesOnAttributes(attributes, declaresNothing);
  const leftOut = valuesLeftOut(runs);
  if (leftOut === 0) return [`for all values of ${name}, ${heading}`, ...rows];
  return [`for ${name}, ${heading}`, ...rows, `${count(leftOut, 'other value')} did not run, and may use other files`];
}

function linesOnDeclarations(findings: Findings, all: readonly Findings[], seesReads: boolean): string[] {
  const { recipe, inputs, optionalInputs, outputs, variables, declaresNothing, foreignWrites } = findings;
  const name = `\`${recipe.path}\``;
  const advice = adviceToDelete(findings);
  if (advice)
    return [
      `${name} reused the outputs of an earlier run, so the audit may have missed some inputs and outputs:`,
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
    ...(recipe.value ? [] : linesOnAttributes(attributesFor(findings, all), declaresNothing)),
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
  const byRecipe = new Map<string, Findings[]>();
  for (const findings of all)
    if (findings.recipe.value) remembered(byRecipe, pathWithoutValue(findings.recipe), () => []).push(findings);
  // A recipe that ran with several argument lists often has the same findings for each.
  const blocks = new Set<string>();
  for (const findings of all) {
    blocks.add(
      [...linesOnDeclarations(findings, all, whyNoReads === undefined), ...linesOnForeignWrites(findings)].join('\n'),
    );
    const runs = findings.recipe.value && byRecipe.get(pathWithoutValue(findings.recipe));
    const lines = runs?.at(-1) === findings ? linesOnAllValues(runs, all) : [];
    if (lines.length > 0) blocks.add(lines.join('\n'));
  }
  if (whyNoReads !== undefined) blocks.add(`note: only writes were checked, and no reads, because ${whyNoReads}`);
  return [...blocks].map((block) => `${block}\n`).join('\n');
}
