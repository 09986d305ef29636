// Who a recipe is to the cache. That goes by its own justfile, and not by the way in which a run has reached it.
import { slashed } from '../../fileset/paths.js';
import { projectTopOf } from '../../workspace/top.js';

export interface Identity {
  /** The file of its module. Its record is kept beside that. */
  readonly justfile: string;
  /** The directory of its module. */
  readonly directory: string;
  /** Its name in that file. */
  readonly name: string;
  /** The top of its project. */
  readonly top: string;
  /** Its name after the way from the top: `packages/core/build`. Packages that look alike have keys of their own by this. */
  readonly id: string;
}

/** `root` is the directory of the justfile that has loaded the module. It counts only where nothing else marks a top. */
export function identityOf(justfile: string, directory: string, name: string, root: string): Identity {
  const top = projectTopOf(directory, root);
  const id = top === directory ? name : `${slashed(directory.slice(top.length)).replace(/^\//, '')}/${name}`;
  return { justfile, directory, name, top, id };
}
