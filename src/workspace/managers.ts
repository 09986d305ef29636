// Which package manager installs a workspace, and how the managers differ. tests/workspace/installs.test.ts holds each
// row against real installs.
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { orUndefined } from '../system/os-error.js';
import { type Fields, fieldsOf } from './manifest.js';

/** `yarn` is Yarn 2 or later. `unknown` stands for a `workspaces` field with nothing that names its manager. */
export type Manager = 'pnpm' | 'npm' | 'yarn1' | 'yarn' | 'bun' | 'unknown';

export interface ManagerRules {
  /** A directory is a package only if its manifest has these fields. */
  readonly requiredFields: readonly string[];
  /** Whether the `workspaces` of a package add further packages. */
  readonly nests: boolean;
  /** Whether a tag, such as `latest`, takes the workspace's package. */
  readonly linksTags: boolean;
  /** Whether `*` also takes a prerelease, or a package without a version. */
  readonly starTakesAll: boolean;
  /** Which `npm:NAME@RANGE` may mean a package of the workspace: any, only one that is written under NAME, or none. */
  readonly linksAliases: 'all' | 'same-name' | 'none';
  /** Whether a range may mean the package at the top. */
  readonly linksTop: boolean;
}

export const RULES: Readonly<Record<Manager, ManagerRules>> = {
  pnpm: { requiredFields: [], nests: false, linksTags: true, starTakesAll: true, linksAliases: 'all', linksTop: true },
  npm: {
    requiredFields: [],
    nests: false,
    linksTags: false,
    starTakesAll: true,
    linksAliases: 'same-name',
    linksTop: false,
  },
  yarn1: {
    requiredFields: ['name', 'version'],
    nests: false,
    linksTags: false,
    starTakesAll: false,
    linksAliases: 'none',
    linksTop: false,
  },
  yarn: { requiredFields: [], nests: true, linksTags: false, starTakesAll: false, linksAliases: 'all', linksTop: true },
  bun: {
    requiredFields: ['name'],
    nests: false,
    linksTags: false,
    starTakesAll: true,
    linksAliases: 'all',
    linksTop: false,
  },
  // A link too many costs only time, and a missing one gives a stale build. So whatever any manager links counts.
  unknown: {
    requiredFields: [],
    nests: true,
    linksTags: true,
    starTakesAll: true,
    linksAliases: 'all',
    linksTop: true,
  },
};

/** The first that exists names the manager. Bun comes before Yarn, since Bun can write a `yarn.lock` too. */
const MANAGERS_BY_LOCK_FILE: readonly (readonly [file: string, manager: Manager])[] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['yarn.lock', 'yarn'],
  ['package-lock.json', 'npm'],
  ['npm-shrinkwrap.json', 'npm'],
];

/** The files at the top of a workspace that say which versions are installed for its packages. */
export const LOCK_FILES: readonly string[] = MANAGERS_BY_LOCK_FILE.map(([file]) => file).sort();

/** Only the start is read, since a lock file may have megabytes. */
function isFromYarn1(lockFile: string): boolean {
  const start = Buffer.alloc(256);
  orUndefined(() => {
    const descriptor = openSync(lockFile, 'r');
    try {
      readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
  });
  return start.includes('yarn lockfile v1');
}

/** The manager whose lock file lies in the directory. */
export function managerOfLockFile(directory: string): Manager | undefined {
  const [file, manager] = MANAGERS_BY_LOCK_FILE.find(([name]) => existsSync(join(directory, name))) ?? [];
  return manager === 'yarn' && isFromYarn1(join(directory, file!)) ? 'yarn1' : manager;
}

/** The manager and the major version that `packageManager` or `devEngines` names. */
export function declaredManager(manifest: Fields | undefined): { name: string; major: number | undefined } | undefined {
  const engines = [fieldsOf(manifest?.['devEngines'])['packageManager']].flat().map(fieldsOf);
  // Several entries are alternatives, of which the lock file shows the one in use.
  const engine = engines.length === 1 ? `${engines[0]!['name']}@${engines[0]!['version']}` : '';
  const [, name, major] =
    /^(pnpm|npm|yarn|bun)(?:@[\^~]?(\d+)?|$)/.exec(String(manifest?.['packageManager'] ?? engine)) ?? [];
  return name === undefined ? undefined : { name, major: major === undefined ? undefined : Number(major) };
}

/** What the top manifest says comes first, and then the lock file. */
export function managerOf(manifest: Fields | undefined, locked: Manager | undefined): Manager | undefined {
  const declared = declaredManager(manifest);
  if (!declared) return locked;
  if (declared.name !== 'yarn') return declared.name as Manager;
  const isYarn1 = declared.major === undefined ? locked === 'yarn1' : declared.major <= 1;
  return isYarn1 ? 'yarn1' : 'yarn';
}
