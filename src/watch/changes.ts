import { difference, type FileState } from './file-state.js';

/** The files that differ from what the last run started with. One that comes and goes again is not among them. */
export class Changes {
  /** Counts every change, so that a caller can tell whether things have calmed down. */
  count = 0;
  isRunning = false;
  /** When the last run started. */
  since = Date.now();
  private readonly originals = new Map<string, FileState | undefined>();

  /** `isRunsOwn` tells the files that a run writes as well as reads. */
  constructor(private readonly isRunsOwn: (path: string) => boolean) {}

  get paths(): string[] {
    return [...this.originals.keys()];
  }

  /** Whether the file did not exist when the last run started. */
  isNew(path: string): boolean {
    return this.originals.get(path) === undefined;
  }

  note(path: string, before: FileState | undefined, after: FileState | undefined): void {
    if (!this.counts(before, after) || (this.isRunning && this.isRunsOwn(path))) return;
    this.count++;
    if (!this.originals.has(path)) this.originals.set(path, before);
    else if (!this.counts(this.originals.get(path), after)) this.originals.delete(path);
  }

  /** For a file that has turned out not to count. */
  forget(path: string): void {
    this.originals.delete(path);
  }

  clear(): void {
    this.originals.clear();
    this.since = Date.now();
  }

  private counts(before: FileState | undefined, after: FileState | undefined): boolean {
    const extent = difference(before, after);
    return extent === 'some' || (extent === 'slight' && !this.isRunning);
  }
}
