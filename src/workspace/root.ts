// Reads what the top of a workspace says: where its packages are, and the settings that decide how they are linked.
import { join } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { declaredManager } from './managers.js';
import { type Fields, fieldsOf, type Manifests } from './manifest.js';
import { type Override, overridesIn } from './overrides.js';
import { areGlobs, type PackageList, packageListOf } from './package-list.js';
import { plainPnpmGlobs } from './pnpm-globs.js';
import { MANIFEST, PNPM_WORKSPACE } from './top.js';

interface Settings {
  /** The files that say all this. The first lists the packages. */
  readonly files: readonly string[];
  /** Whether a version range may mean a package of the workspace. */
  readonly linksByVersion: boolean;
  /** The fields among which the manager looks for `catalog` and `catalogs`, and pnpm for `overrides`. */
  readonly fields: Fields;
}

export interface WorkspaceRoot extends PackageList, Omit<Settings, 'fields'> {
  /** The tables for `catalog:`, by name. */
  readonly catalogs: Fields;
  readonly overrides: readonly Override[];
}

/** Undefined unless the directory is the top of a workspace. */
export async function packageListAt(directory: string, manifests: Manifests): Promise<PackageList | undefined> {
  const file = join(directory, PNPM_WORKSPACE);
  const text = await manifests.readText(file);
  const packages = text === undefined ? undefined : plainPnpmGlobs(text);
  const pnpm = packages ? { packages } : await manifests.read(file);
  return packageListOf(directory, await manifests.read(join(directory, MANIFEST)), pnpm);
}

/** The fields of a YAML file, or none if the text has no match for `matters`. Most runs then need no parser. */
async function settingsIn(file: string, matters: RegExp, manifests: Manifests): Promise<Fields> {
  return matters.test((await manifests.readText(file)) ?? '') ? (await manifests.read(file))! : {};
}

async function pnpmSettings(directory: string, manifest: Fields, manifests: Manifests): Promise<Settings> {
  const [file, npmrc] = [join(directory, PNPM_WORKSPACE), join(directory, '.npmrc')];
  const fields = await settingsIn(file, /catalog|overrides|linkWorkspacePackages/, manifests);
  const { name, major = Infinity } = declaredManager(manifest) ?? {};
  // Since version 9, pnpm links by version only if it is told to.
  const links =
    fields['linkWorkspacePackages'] ??
    /^\s*link-workspace-packages\s*=\s*["']?(\w+)/m.exec((await manifests.readText(npmrc)) ?? '')?.[1] ??
    (name === 'pnpm' && major < 9);
  return { files: [file, npmrc, join(directory, MANIFEST)], linksByVersion: String(links) !== 'false', fields };
}

async function settingsOf(
  { directory, manager }: PackageList,
  manifest: Fields,
  manifests: Manifests,
): Promise<Settings> {
  if (manager === 'pnpm') return pnpmSettings(directory, manifest, manifests);
  const settings = { files: [join(directory, MANIFEST)], linksByVersion: true, fields: {} };
  if (manager === 'yarn' || manager === 'unknown') {
    const yarnrc = join(directory, '.yarnrc.yml');
    settings.files.push(yarnrc);
    const fields = await settingsIn(yarnrc, /catalog|enableTransparentWorkspaces/, manifests);
    settings.linksByVersion &&= String(fields['enableTransparentWorkspaces']) !== 'false';
    Object.assign(settings.fields, fields);
  }
  if (manager === 'bun' || manager === 'unknown') {
    const bunfig = join(directory, 'bunfig.toml');
    settings.files.push(bunfig);
    settings.linksByVersion &&= !/^[^#\n]*\blinkWorkspacePackages\s*=\s*false/m.test(
      (await manifests.readText(bunfig)) ?? '',
    );
    Object.assign(settings.fields, manifest, fieldsOf(manifest['workspaces']));
  }
  return settings;
}

export async function workspaceRootOf(list: PackageList, manifests: Manifests): Promise<WorkspaceRoot> {
  const manifest = (await manifests.read(join(list.directory, MANIFEST))) ?? {};
  const { files, linksByVersion, fields } = await settingsOf(list, manifest, manifests);
  if (!areGlobs(list.globs))
    throw new JrError(
      `\`${list.manager === 'pnpm' ? 'packages' : 'workspaces'}\` in \`${files[0]}\` is not a list of directories`,
    );
  return {
    ...list,
    files,
    linksByVersion,
    catalogs: { default: fields['catalog'], ...fieldsOf(fields['catalogs']) },
    overrides: overridesIn(list.manager, manifest, fields),
  };
}
