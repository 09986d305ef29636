// `--inherit`. An outer call leaves its options in the environment, under the path of its justfile.
import { resolve } from 'node:path';
import { findJustfile, type Location } from '../load/search.js';
import type { Override, SearchConfig } from '../model/config.js';
import { realPath } from '../system/files/files.js';
import { ancestors, parentOf } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';
import { INHERITED_VARIABLE } from '../system/runtime.js';
import type { Request } from './request.js';

/** What an outer call passes on. */
interface OuterCall {
  /** The paths of its justfile. */
  readonly justfiles: readonly string[];
  /** Where its recipes run, if `--justfile` or `-g` has named the file. */
  readonly directory?: string;
  readonly overrides: readonly Override[];
  readonly yes: boolean;
  readonly noCache: boolean;
}

function isOuterCall(value: Partial<OuterCall> | null): value is OuterCall {
  return Array.isArray(value?.justfiles) && Array.isArray(value.overrides);
}

/** The innermost is first. They are read once, before this call adds itself. */
const OUTER_CALLS: readonly OuterCall[] =
  orUndefined(() => JSON.parse(process.env[INHERITED_VARIABLE] ?? '[]').filter(isOuterCall)) ?? [];

/** Projects that share one file through symlinks each have a justfile of their own. */
function isSameJustfile(one: string, other: string): boolean {
  return realPath(one) === realPath(other) && realPath(parentOf(one) ?? '') === realPath(parentOf(other) ?? '');
}

function outerCallAt({ justfile }: Location): OuterCall | undefined {
  if (justfile === undefined) return undefined;
  return OUTER_CALLS.find(({ justfiles }) => justfiles.some((each) => isSameJustfile(each, justfile)));
}

/** A search finds an outer `--justfile` in the directory where its recipes run, and wherever it finds no other. */
function inheritedSearch(search: SearchConfig): SearchConfig {
  const named = OUTER_CALLS.filter(({ directory }) => directory !== undefined);
  const isSteered = search.globalJustfile || search.justfile !== undefined || search.justfileNames !== undefined;
  if (isSteered || named.length === 0) return search;
  const using = ({ justfiles: [justfile], directory }: OuterCall): SearchConfig => ({
    ...search,
    justfile,
    workingDirectory: search.workingDirectory ?? directory,
  });
  const found = orUndefined(() => findJustfile(search).justfile);
  const start = resolve(search.invocationDirectory, search.searchDirectory ?? search.workingDirectory ?? '');
  for (const directory of ancestors(start)) {
    const call = named.find((candidate) => candidate.directory === realPath(directory));
    if (call) return using(call);
    if (found !== undefined && parentOf(found) === directory) return search;
  }
  return using(named[0]!);
}

/** The request with what an outer call has passed on for that justfile. Its own overrides come last, and so win. */
export function inheritedRequest(request: Request, location: Location): Request {
  const outer = outerCallAt(location);
  if (!outer) return request;
  const { config } = request;
  return {
    ...request,
    config: {
      ...config,
      inherits: true,
      overrides: [...outer.overrides, ...config.overrides],
      yes: config.yes || outer.yes,
      noCache: config.noCache || outer.noCache,
    },
  };
}

/** To be called before any process is started. `copy` is what `justfile()` names for Markdown and standard input. */
export function passOn({ config, flags, search }: Request, location: Location, copy?: string): void {
  const justfiles = [...new Set([location.justfile, copy])].filter((path) => path !== undefined);
  if (!config.inherits || justfiles.length === 0) return;
  const outer = outerCallAt(location);
  const isNamed = search.justfile !== undefined || search.globalJustfile;
  const directory = isNamed ? realPath(location.workingDirectory) : outer?.directory;
  const own: OuterCall = {
    justfiles,
    ...(directory !== undefined && { directory }),
    overrides: config.overrides,
    // `--plan` also answers yes, but only because it runs no recipe.
    yes: flags.has('yes') || outer?.yes === true,
    noCache: config.noCache,
  };
  process.env[INHERITED_VARIABLE] = JSON.stringify([own, ...OUTER_CALLS.filter((call) => call !== outer)]);
}

/** A run gets only the search here, and the rest once `set fallback` has led to its justfile. */
export function inherit(given: Request): Request {
  // `--init` makes a justfile, and does not search for one.
  if (given.command === 'init') return given;
  const search = inheritedSearch(given.search);
  const location = given.command && orUndefined(() => findJustfile(search));
  if (!location) return { ...given, search };
  const request = inheritedRequest({ ...given, search }, location);
  passOn(request, location);
  return request;
}
