// If a file that a recipe reads changes while the recipe runs, jr cannot tell what the outputs were made from.
import { changesBetween } from '../../fileset/changes.js';
import type { Snapshot } from '../../fileset/snapshot.js';
import { type DeclaredFiles, INPUT_PERMISSIONS } from '../recipe/declared-files.js';
import { withAllBelow } from '../recipe/dependency-result.js';
import { inputChange } from '../recipe/fingerprint.js';
import type { CurrentState } from './current-state.js';
import { hintOnIgnoredInputs, IGNORED_HINT } from './ignored-inputs.js';

export interface ChangeDuringRun {
  readonly reason: string;
  /**
   * `unknown`: jr does not know what a dependency was made from. `content`: a file is no longer as it was. `written`:
   * a file was written to and ended as it began, so the recipe may have read an edit that was undone. `status`: only a
   * file's change time moved, as it does after `chmod` or `ln`.
   */
  readonly kind: 'unknown' | 'content' | 'written' | 'status';
}

const WORST_FIRST: readonly ChangeDuringRun['kind'][] = ['content', 'unknown', 'written', 'status'];

/** A run during which only a status changed is recorded, though it is not stored. */
export function mayBeRecorded(change: ChangeDuringRun | undefined): boolean {
  return !change || change.kind === 'status';
}

/** Whether the run still has the key that it began with. */
export function keepsKey(change: ChangeDuringRun | undefined): boolean {
  return change?.kind !== 'content' && change?.kind !== 'unknown';
}

const OUTPUT_HINT = '; if the recipe itself writes the file, add it to `jr:outputs`';

function rewritten(subject: string, kind: 'written' | 'status', hint: string = OUTPUT_HINT): ChangeDuringRun {
  return { kind, reason: `${subject} was written to during the run${hint}` };
}

function hintOnChange(files: DeclaredFiles, before: Snapshot, after: Snapshot): string {
  if (!files.declaration.usesGitignore) return hintOnIgnoredInputs(files, before, after);
  const [change] = before.differences(after, INPUT_PERMISSIONS);
  return change!.kind === 'new' ? '; if the recipe itself writes the file, add it to `.gitignore`' : '';
}

function* changesToInputs({ inputs, files }: CurrentState, now: Snapshot): Generator<ChangeDuringRun> {
  const change = inputChange(inputs, now);
  if (change)
    yield { kind: 'content', reason: `${change} since the recipe started${hintOnChange(files, inputs, now)}` };
  for (const { name, kind } of change ? [] : changesBetween(inputs, now, INPUT_PERMISSIONS)) {
    // The recipe may write an input that is also one of its outputs.
    if (files.outputs.matches(files.pathOf(name))) continue;
    const hint = files.isIgnoredInput(files.pathOf(name)) ? IGNORED_HINT : undefined;
    yield rewritten(`input \`${name}\``, kind === 'written' ? kind : 'status', hint);
  }
}

function* changesToDependencies({
  call,
  context,
  files,
  dependencies,
  changesSeen,
}: CurrentState): Generator<ChangeDuringRun> {
  const unknown = dependencies.find(({ result }) => !result.provenance)?.result;
  if (unknown)
    yield { kind: 'unknown', reason: `jr cannot tell which inputs the dependency \`${unknown.name}\` was built from` };
  for (const result of context.writes.changesSeen === changesSeen ? [] : withAllBelow(call.dependencies)) {
    for (const { name, kind, role, seenAt } of result.laterChanges) {
      const path = result.files.pathOf(name);
      if (seenAt <= changesSeen || files.outputs.matches(path)) continue;
      const subject = result.isGroup ? `\`${files.nameOf(path)}\`` : `\`${name}\`, an ${role} of \`${result.name}\`,`;
      if (kind === 'written' || kind === 'status') yield rewritten(subject, kind);
      else yield { kind: 'content', reason: `${subject} changed during the run` };
    }
  }
}

/** `now` are the inputs after the run. Of the dependencies' files, only the changes that jr has seen so far count. */
export function changeDuringRun(state: CurrentState, now: Snapshot): ChangeDuringRun | undefined {
  const changes = [...changesToInputs(state, now), ...changesToDependencies(state)];
  return WORST_FIRST.map((kind) => changes.find((change) => change.kind === kind)).find(Boolean);
}
