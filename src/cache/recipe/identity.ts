// How the cache tells recipes apart. A recipe is known by its own justfile, whichever modules lead a run to it.
import { slashed } from '../../fileset/paths.js';
import { projectTopOf } from '../../workspace/top.js';

export interface Identity {
  /** The file of the recipe's module. The record is kept beside this file. */
  readonly justfile: string;
  /** The directory of the recipe's module. */
  readonly directory: string;
  /** The recipe's name without its modules. */
  readonly name: string;
  /** The top of the recipe's project. */
  readonly top: string;
  /** The path from the top, and then the name: `packages/core/build`. This keeps the keys of equal packages apart. */
  readonly id: string;
  /** Tells apart the records of a recipe whose files depend on its arguments or variables. */
  readonly variant?: string;
  /** The value of `jr:each`, which also ends the `id`. */
  readonly value?: string;
}

/** `root` is the directory of the justfile that has loaded the module. `root` is the top if nothing else marks one. */
export function identityOf(justfile: string, directory: string, name: string, root: string): Identity {
  const top = projectTopOf(directory, root);
  const id = top === directory ? name : `${slashed(directory.slice(top.length)).replace(/^\//, '')}/${name}`;
  return { justfile, directory, name, top, id };
}
