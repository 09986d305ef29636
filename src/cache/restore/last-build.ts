// A restore changes the outputs, and not a tool's state beside them. If the next run then leaves some output unmade,
// the tool expects the file as it last wrote it. So such a restore keeps the files that it replaces, until that run.
import { linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { digestOf, type Snapshot } from '../../fileset/snapshot.js';
import { copyTree, isTaken, removeTree } from '../../system/files/move.js';
import { orUndefined } from '../../system/os-error.js';
import { workDirectoryOf } from '../record/directory.js';
import { isTexts } from '../record/stored-snapshot.js';
import type { CurrentState } from '../skip/current-state.js';
import type { FoundOutput, FoundOutputs } from './found-outputs.js';
import { moveInto } from './moved-files.js';

const INDEX = 'index.json';

export class LastBuild {
  /** The names of the files that are kept. */
  readonly names = new Set<string>();
  /** The names of the inputs from which the files were built. */
  readonly inputs: readonly string[];
  /** Whether the outputs have been restored since the recipe last ran to its end. */
  readonly isReplaced: boolean;
  /** An output with a later time than this has been written since the last restore. */
  private restoredAt = Infinity;
  private readonly directory: string;

  constructor(private readonly state: CurrentState) {
    this.directory = workDirectoryOf(state.recordPath, 'built');
    const path = `${this.directory}/${INDEX}`;
    this.isReplaced = isTaken(path);
    const { names, inputs, restoredAt } = Object(
      this.isReplaced && orUndefined(() => JSON.parse(readFileSync(path, 'utf8'))),
    );
    for (const name of isTexts(names) ? names : []) this.names.add(name);
    this.inputs = isTexts(inputs) ? inputs : [];
    if (typeof restoredAt === 'number') this.restoredAt = restoredAt;
  }

  /** Keeps the files that a restore is about to replace or remove. */
  keep(found: FoundOutputs, outputs: readonly FoundOutput[]): void {
    mkdirSync(this.directory, { recursive: true });
    for (const output of outputs.filter((each) => !this.has(found, each))) {
      const [path, place] = [nativePath(output.path), this.placeOf(output.name)];
      removeTree(place);
      try {
        linkSync(path, place);
      } catch {
        copyTree(path, place);
      }
      this.names.add(output.name);
    }
    this.writeIndex(Infinity);
  }

  /** `outputs` are as the restore has left them. */
  noteRestore({ names, stamps }: Snapshot): void {
    orUndefined(() => this.writeIndex(names.reduce((time, _, index) => Math.max(time, stamps.modifiedAt(index)), 0)));
  }

  /** Puts back the kept files that the run has not made. `before` are the outputs that the run found. */
  putBack(before: FoundOutputs): void {
    const { files } = this.state;
    for (const name of this.names) {
      const path = files.pathOf(name);
      const found = before.get(name);
      if (!files.outputs.matches(path) || (found && !this.has(before, found))) continue;
      orUndefined(() => moveInto(this.placeOf(name), path));
    }
  }

  discard(): void {
    removeTree(this.directory);
  }

  /** Whether the kept file is the one that a tool wrote last. */
  private has({ snapshot }: FoundOutputs, { name, index }: FoundOutput): boolean {
    return this.names.has(name) && snapshot.stamps.modifiedAt(index) <= this.restoredAt;
  }

  private placeOf(name: string): string {
    return `${this.directory}/${digestOf(name)}`;
  }

  private writeIndex(restoredAt: number): void {
    const inputs = this.isReplaced ? this.inputs : this.state.record?.inputs.names;
    writeFileSync(`${this.directory}/${INDEX}`, JSON.stringify({ names: [...this.names], inputs, restoredAt }));
  }
}
