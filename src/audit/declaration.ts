// The attributes that an audit proposes for one recipe.
import { BUILT_IN_VARIABLES } from '../analyze/cache-preset.js';
import type { ExtensionKey } from '../analyze/extension-table.js';
import { FileSet } from '../fileset/file-set.js';
import { isWithin, lastName, parentPath } from '../fileset/paths.js';
import { literalPattern } from '../fileset/pattern.js';
import { namesVariable } from '../run/invoke/variable-names.js';
import { gitTopOf, workspaceAbove } from '../workspace/top.js';
import type { Findings } from './auditor.js';
import { needsNoDeclaration, propose } from './findings.js';
import type { Proposal } from './proposal.js';

export type Attribute = readonly [key: ExtensionKey, ...values: string[]];

function patternsOf(proposals: readonly Proposal[]): string[] {
  return proposals.map(({ pattern }) => pattern);
}

export function attributesWithValues(...attributes: Attribute[]): Attribute[] {
  return attributes.filter((attribute) => attribute.length > 1);
}

/** The files that other recipes of the run wrote, and that the patterns match. */
function writtenByOthers(patterns: readonly string[], findings: Findings, all: readonly Findings[]): string[] {
  const set = FileSet.of(patterns, findings.observation.surroundings.files.directory);
  const others = all.filter(({ recipe }) => recipe !== findings.recipe);
  return others.flatMap(({ observation }) => [...observation.written].filter((path) => set.matches(path)));
}

/**
 * A later recipe may write into the same directory, as `cmake --build` does after `cmake`. Unless its files are left
 * out, each recipe makes the other run again. A whole subdirectory is left out, since a second build changes more in
 * it.
 */
function withoutLaterWrites(patterns: readonly string[], findings: Findings, all: readonly Findings[]): string[] {
  const { files } = findings.observation.surroundings;
  const { bases } = FileSet.of(patterns, files.directory);
  const later = writtenByOthers(patterns, findings, all.slice(all.indexOf(findings)));
  const placeOf = (path: string): string =>
    bases.some((base) => isWithin(base, parentPath(path))) ? path : placeOf(parentPath(path));
  const places = [...new Set(later.map(placeOf))].sort();
  return [...patterns, ...places.map((path) => `!${literalPattern(files.nameOf(path))}`)];
}

/** The values of `jr:cache`, or undefined unless git ignores all that the run wrote, and nothing else lies among it. */
function exclusiveOutputsOf(findings: Findings, all: readonly Findings[]): string[] | undefined {
  const { observation } = findings;
  const { files, after } = observation.surroundings;
  const written = [...observation.written].filter(
    (path) => !files.outputs.matches(path) && !needsNoDeclaration(path, observation, true),
  );
  if (written.some((path) => !files.isIgnored(path) || observation.isInstalled(path))) return undefined;
  const directories = [...new Set(written.flatMap((path) => files.ignoredDirectoryOf(path) ?? []))].sort();
  const isInDirectory = (path: string): boolean => directories.some((directory) => isWithin(path, directory));
  if (after.paths.some((path) => isInDirectory(path) && !observation.written.has(path))) return undefined;
  const patterns = [
    ...directories.map((path) => literalPattern(files.nameOf(path))),
    ...patternsOf(propose(new Set(written.filter((path) => !isInDirectory(path))), files.outputs, observation)),
  ];
  return writtenByOthers(patterns, findings, all).length === 0 ? patterns : undefined;
}

/** Returns undefined if `jr:cache` does not fit what the recipe did. */
function presetFor(findings: Findings, all: readonly Findings[]): Attribute[] | undefined {
  const { observation, inputs, optionalInputs, variables, foreignWrites } = findings;
  const { files, valuePaths } = observation.surroundings;
  // `jr:cache` takes in the whole directory, so a change to one value's files would rerun all the values.
  if (valuePaths && !valuePaths.runsInValue) return undefined;
  const outputs =
    gitTopOf(files.directory) && foreignWrites.length === 0 ? exclusiveOutputsOf(findings, all) : undefined;
  if (!outputs) return undefined;
  const top = workspaceAbove(files.directory);
  const isCovered = (name: string): boolean => {
    const path = files.pathOf(name.replace(/\/$/, ''));
    const isDirect = [files.directory, top].includes(parentPath(path));
    if (isDirect && lastName(path).startsWith('.env')) return true;
    const isPlaced = isWithin(path, files.directory) || (isDirect && !/(?:\.md|\/)$/.test(name));
    return isPlaced && !files.isIgnored(path, name.endsWith('/'));
  };
  // A glob takes in no ignored file under `jr:cache`, so such files are named one by one.
  const beyond = (proposals: readonly Proposal[]): string[] =>
    proposals.flatMap(({ pattern, names }) => {
      const missed = names.filter((name) => !isCovered(name));
      const needNames = missed.filter(
        (name) => files.isIgnored(files.pathOf(name)) && !files.ignoredDirectoryOf(files.pathOf(name)),
      );
      return [
        ...(missed.length > needNames.length ? [pattern] : []),
        ...needNames.map((name) => literalPattern(name.replace(/\/$/, ''))),
      ];
    });
  return [
    ['jr:cache', ...outputs],
    ...attributesWithValues(
      ['jr:inputs', ...new Set(beyond(inputs))],
      ['jr:optional-inputs', ...beyond(optionalInputs)],
      ['jr:env', ...variables.filter((name) => !BUILT_IN_VARIABLES.some((entry) => namesVariable(entry, name)))],
    ),
  ];
}

/** `all` are the findings of the whole run, in the order in which the recipes ran. */
export function attributesFor(findings: Findings, all: readonly Findings[]): Attribute[] {
  const { recipe, inputs, optionalInputs, outputs, variables, declaresNothing } = findings;
  const preset = declaresNothing ? presetFor(findings, all) : undefined;
  if (preset) return preset;
  const exclusive = recipe.extensions.exclusiveOutputs && exclusiveOutputsOf(findings, all);
  return attributesWithValues(
    ['jr:inputs', ...patternsOf(inputs)],
    ['jr:optional-inputs', ...patternsOf(optionalInputs)],
    exclusive ? ['jr:cache', ...exclusive] : ['jr:outputs', ...withoutLaterWrites(patternsOf(outputs), findings, all)],
    ['jr:env', ...variables],
  );
}
