import { loadJustfiles, type LoadOptions } from '../load/justfile.js';
import type { Justfiles } from '../load/justfiles.js';
import { findJustfile } from '../load/search.js';
import type { Module } from '../model/justfile.js';
import { Supervisor } from '../system/process/supervisor.js';
import type { Request } from './request.js';

export function loadOptionsOf({ flags, command, config }: Request): LoadOptions {
  // Completion scripts have always called `--summary`, so it works whatever the justfile uses.
  return {
    overrides: config.overrides,
    unstable: flags.has('unstable') || command === 'summary',
    tempdir: config.tempdir,
  };
}

export function loadAll(request: Request): Promise<Justfiles> {
  return loadJustfiles(findJustfile(request.search), loadOptionsOf(request));
}

export async function load(request: Request): Promise<Module> {
  return (await loadAll(request)).root;
}

export function supervisorFor({ config }: Request, isStoppable: boolean = false): Supervisor {
  return new Supervisor({
    verbose: config.verbosity > 0,
    marksProcesses: isStoppable || config.timeout !== undefined || config.failure === 'fail-fast',
  });
}
