import type { FileSet } from '../../fileset/file-set.js';
import { parentPath } from '../../fileset/paths.js';

export interface Writer {
  /** The recipe, with its modules. */
  readonly name: string;
  readonly outputs: FileSet | undefined;
  /** False if the recipe can be trusted to write only its outputs. */
  readonly mayWriteAnywhere: boolean;
}

/** Where the outputs of many recipes lie. */
class OutputLocations {
  private readonly seen = new Set<FileSet>();
  private readonly bases = new Set<string>();
  /** The bases, and the directories above them. */
  private readonly holders = new Set<string>();

  /** Returns whether they overlap with those of another recipe. */
  add(outputs: FileSet): boolean {
    if (this.seen.has(outputs)) return false;
    this.seen.add(outputs);
    const lineages = outputs.bases.map(lineageOf);
    const overlaps = lineages.some(
      (paths) => this.holders.has(paths[0]!) || paths.some((path) => this.bases.has(path)),
    );
    for (const base of outputs.bases) this.bases.add(base);
    for (const path of lineages.flat()) this.holders.add(path);
    return overlaps;
  }
}

/** The path and those above it. On Windows the top is the drive, with or without its slash. */
function lineageOf(path: string): string[] {
  const paths = [path.replace(/(?<=.)\/$/, '')];
  while (paths.at(-1)!.lastIndexOf('/') > 0) paths.push(parentPath(paths.at(-1)!));
  return path === '/' ? paths : [...paths, '/'];
}

/** Which recipes of a run have been writing, and when. */
export class Writes {
  private readonly ended: Writer[] = [];
  private readonly active = new Set<Writer>();
  private readonly places = new OutputLocations();
  private readonly uncompared: FileSet[] = [];
  private hasOverlap = false;
  /** The counter when the first outputs were surveyed, and when the last recipe ended that may write anywhere. */
  private firstSurvey = Infinity;
  private lastWriteAnywhere = 0;
  private writingAnywhere = 0;

  /** Counts the writes that have ended. */
  get clock(): number {
    return this.ended.length;
  }

  /** False as long as each recipe since the first survey has written only its own outputs, which lie apart. */
  get mayOverwrite(): boolean {
    if (this.firstSurvey < (this.writingAnywhere > 0 ? Infinity : this.lastWriteAnywhere)) return true;
    // An unchanged run writes nothing, and is spared comparing the outputs.
    if (this.ended.length + this.active.size === 0) return false;
    for (const outputs of this.uncompared.splice(0)) this.hasOverlap ||= this.places.add(outputs);
    return this.hasOverlap;
  }

  /** Takes note of a recipe's outputs, which have been surveyed no earlier than at `clock`. */
  declare(outputs: FileSet, clock: number): void {
    if (outputs.bases.length === 0) return;
    this.uncompared.push(outputs);
    this.firstSurvey = Math.min(this.firstSurvey, clock);
  }

  async during<T>(writer: Writer, work: () => Promise<T>): Promise<T> {
    const place = writer.mayWriteAnywhere ? undefined : writer.outputs;
    if (place) this.uncompared.push(place);
    else this.writingAnywhere++;
    this.active.add(writer);
    try {
      return await work();
    } finally {
      this.active.delete(writer);
      this.ended.push(writer);
      if (!place) {
        this.writingAnywhere--;
        this.lastWriteAnywhere = this.clock;
      }
    }
  }

  /** The recipes that had not finished writing when the counter stood at `clock`. */
  since(clock: number): Writer[] {
    return [...this.ended.slice(clock), ...this.active];
  }
}
