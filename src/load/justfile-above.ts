import { orUndefined } from '../system/os-error.js';
import { findJustfile } from './search.js';

/** The justfile that jr finds from `directory` when no flag steers the search. */
export function justfileAbove(directory: string): string | undefined {
  const search = {
    invocationDirectory: directory,
    ceiling: undefined,
    globalJustfile: false,
    justfile: undefined,
    justfileNames: undefined,
    searchDirectory: undefined,
    workingDirectory: undefined,
  };
  return orUndefined(() => findJustfile(search))?.justfile;
}
