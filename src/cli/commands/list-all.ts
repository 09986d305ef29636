// The lists that just lacks: `--list-all`, and `--list --json`.
import { loadJustfiles } from '../../load/justfile.js';
import { findFallback, findJustfile, type Location } from '../../load/search.js';
import type { Module } from '../../model/justfile.js';
import { recipeOf, requireModule, submoduleOf } from '../../model/lookup.js';
import { requireFewPaths } from '../../model/module-tree.js';
import { ONLY_PUBLIC, publicGroups } from '../../model/queries.js';
import { listRecipes } from '../../present/list.js';
import { type ListedModule, listJson } from '../../present/list-json.js';
import { print, STDOUT } from '../../system/output.js';
import { painter } from '../../system/style.js';
import { load, loadOptionsOf } from '../load.js';
import { pathOf, type Request } from '../request.js';
import { shownPath } from '../shown-path.js';

interface Section extends ListedModule {
  readonly heading: string;
}

/** Whether a command line that starts with the name gets no further than this justfile. */
function stopsAt(root: Module, name: string): boolean {
  const isDefined = (recipeOf(root, name) ?? submoduleOf(root, name)) !== undefined;
  return isDefined || root.disabled.has(name) || root.absentModules.has(name);
}

async function fallbackSections(first: Location, root: Module, request: Request): Promise<Section[]> {
  const { search } = request;
  const sections: Section[] = [];
  const roots = [root];
  for (let location: Location | undefined = first; roots.at(-1)!.settings.fallback;) {
    location = findFallback(location, search);
    if (!location) break;
    const nearer = [...roots];
    const module = (await loadJustfiles(location, { ...loadOptionsOf(request), overrides: [] })).root;
    roots.push(module);
    sections.push({
      heading: `\nFrom ${shownPath(location.justfile!, search.invocationDirectory)}:\n`,
      module,
      isShown: ({ name }, owner) => owner !== module || !nearer.some((each) => stopsAt(each, name)),
    });
  }
  return sections;
}

function printJson(listed: readonly ListedModule[], { list, config }: Request): void {
  print(listJson(listed, { ...list, directory: config.invocationDirectory }));
}

export async function listAsJson(request: Request): Promise<void> {
  const path = pathOf(request);
  printJson([{ module: requireModule(await load(request), path), isShown: ONLY_PUBLIC }], request);
}

export async function listAll(request: Request): Promise<void> {
  const { list, config } = request;
  const path = pathOf(request);
  const location = findJustfile(request.search);
  const { root } = await loadJustfiles(location, loadOptionsOf(request));
  const own: Section = { heading: list.listHeading, module: requireModule(root, path), isShown: () => true };
  const sections = [own, ...(path.length === 0 ? await fallbackSections(location, root, request) : [])];
  if (request.flags.has('json')) return printJson(sections, request);
  const has = ({ module, isShown }: Section, group: string): boolean =>
    publicGroups(module, false, isShown).includes(group);
  // A group that no file has is left to the first, which reports it.
  const unknown = list.groups.filter((group) => !sections.some((section) => has(section, group)));
  for (const section of sections) {
    const { heading, module, isShown } = section;
    if (list.listSubmodules) requireFewPaths(module, '--list-submodules');
    const groups = [...unknown, ...list.groups.filter((group) => has(section, group))];
    const isLeftOut = list.groups.length > 0 && groups.length === 0;
    const paint = painter(config.color, STDOUT);
    const rows = isLeftOut ? '' : listRecipes(module, { ...list, groups, listHeading: '' }, paint, isShown);
    if (rows !== '' || section === own) print(heading + rows);
  }
}
