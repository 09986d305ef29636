// The recipes that were at work during a run. jr cannot tell what they wrote from what the run wrote.
import { resolve } from 'node:path';
import { isTaken } from '../../system/files/move.js';
import { pathFrom } from '../../system/files/relative.js';
import type { Writer } from '../recipe/writes.js';
import type { CurrentState } from '../skip/current-state.js';

/** An output that another recipe may have written. */
export interface Contest {
  readonly name: string;
  readonly recipe: string;
}

const WRITES = /(?:^|\s)[@-]*(?:cp|mv|ln|mkdir|touch|tee|rsync|-o|--out[\w-]*)[\s=]|>(?!&|\s*\/dev\/null)/;

/** Whether a command that writes files has the path as a word, or as the start of a longer path. */
function writesTo(text: string, path: string): boolean {
  const commands = text.split(/[\n;|]|&&/).filter((command) => WRITES.test(command));
  const words = commands.flatMap((command) => command.split(/[\s"'=<>()]+/)).map((word) => word.replace(/^\.\//, ''));
  return words.some((word) => word === path || word.startsWith(`${path}/`));
}

export class Rivals {
  private readonly writers: readonly Writer[];

  /** `clock` is the write counter when the run began. */
  constructor(
    private readonly state: CurrentState,
    clock: number,
  ) {
    this.writers = state.context.writes.since(clock).filter(({ name }) => name !== state.call.name);
  }

  get shareDirectory(): boolean {
    const own = resolve(this.state.call.directory);
    return this.writers.some(({ directory }) => resolve(directory() ?? own) === own);
  }

  /** The name of a rival that has the path among its outputs. */
  declaring(path: string): string | undefined {
    return this.writers.find(({ outputs }) => outputs?.matches(path))?.name;
  }

  /** A rival that declares no outputs is suspected if its commands seem to write to one of the recipe's. */
  mentioningOutputs(): Contest | undefined {
    const { files } = this.state;
    for (const { name: recipe, text, directory } of this.writers) {
      const from = text && directory();
      if (from === undefined) continue;
      const base = files.outputs.bases.find(
        (each) => writesTo(text!(), pathFrom(from, each)) && each !== files.directory && isTaken(each),
      );
      if (base !== undefined) return { name: files.nameOf(base), recipe };
    }
    return undefined;
  }
}
