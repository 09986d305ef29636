// The packages of a workspace that its justfiles leave out without an error. The linter's rules cannot wait for
// files, so the manifests are read for them here.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { unlessFaulty } from '../diagnostics/error.js';
import type { Module } from '../model/justfile.js';
import { distinctModules } from '../model/module-tree.js';
import { hasEach } from '../model/queries.js';
import type { StringLiteral } from '../syntax/ast.js';
import { fieldsOf } from '../workspace/manifest.js';
import { realDirectory } from '../workspace/members.js';
import { MANIFEST } from '../workspace/top.js';
import { finderFor } from './each.js';
import type { Justfiles, ProjectReader } from './justfiles.js';
import type { LinkedRecipes } from './links.js';
import { moduleFilesAmong } from './module-file.js';
import { splitNeed } from './needs.js';

/** A package that a `^` value passes over, although its manifest has a script of that name. */
export interface PassedOverScript {
  readonly need: StringLiteral;
  readonly directory: string;
}

export interface LeftOut {
  /** The packages that have a justfile and are no module, if the root is a workspace's top and others are modules. */
  readonly withoutModule: readonly string[];
  readonly scripts: readonly PassedOverScript[];
}

async function packagesWithoutModule({ root, reader }: Justfiles): Promise<string[]> {
  const directories = distinctModules(root).flatMap(({ directory }) => (directory === root.directory ? [] : directory));
  // Most justfiles have nothing to do with a workspace, and no manifest is read for them.
  if (!directories.some((directory) => existsSync(join(directory, MANIFEST)))) return [];
  const workspace = await finderFor(reader).packages.membersAround(root.directory);
  if (workspace.top !== root.directory) return [];
  const loaded = new Set(directories.map(realDirectory));
  const others = workspace.members.filter(({ directory }) => !loaded.has(realDirectory(directory)));
  if (others.length === workspace.members.length) return [];
  const found: string[] = [];
  for (const { directory } of others)
    if (moduleFilesAmong(await reader.entries(directory)).length > 0) found.push(directory);
  return found;
}

async function passedOverScripts(
  modules: readonly Module[],
  linked: LinkedRecipes,
  reader: ProjectReader,
): Promise<PassedOverScript[]> {
  const { manifests } = finderFor(reader).packages;
  const found: PassedOverScript[] = [];
  // Under `jr:each`, `^` passes over only the packages that the recipe's own values exclude.
  for (const recipe of modules.flatMap(({ recipes }) => [...recipes.values()]).filter((each) => !hasEach(each))) {
    for (const [need, { passedOver = [] }] of linked.needsOf(recipe)) {
      for (const directory of passedOver) {
        const scripts = fieldsOf((await manifests.read(join(directory, MANIFEST)))?.['scripts']);
        if (Object.hasOwn(scripts, splitNeed(need.value).path)) found.push({ need, directory });
      }
    }
  }
  return found;
}

/** A fault in a manifest is not reported here, since a run that reads no manifest would not meet it. */
export async function leftOutOf(justfiles: Justfiles, linked: LinkedRecipes): Promise<LeftOut> {
  const modules = linked.resolver ? [justfiles.root, ...linked.others].flatMap(distinctModules) : [];
  return {
    withoutModule: (await unlessFaulty(packagesWithoutModule(justfiles))) ?? [],
    scripts: (await unlessFaulty(passedOverScripts(modules, linked, justfiles.reader))) ?? [],
  };
}
