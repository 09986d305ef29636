// Which package of a workspace each line of a manifest links, by the rules of the workspace's manager.
import { resolve } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { remembered } from '../system/remembered.js';
import { type ManagerRules, RULES } from './managers.js';
import { DEPENDENCY_FIELDS, fieldsOf, type Link } from './manifest.js';
import { groupedByName, type Members, type Package, realDirectory } from './members.js';
import { applies, type Override } from './overrides.js';
import type { WorkspaceRoot } from './root.js';

const PATH = /^(?:(?:file|link|portal):|(?=\.))(.*)/s;
/** The text after `npm:` or `workspace:`, if it names a package. */
const ALIAS = /^((?:@[^/@]+\/)?[a-z][^/@]*|@[^/@]+\/[^/@]+|[^/@]+(?=@))(?:@(.*))?$/is;
const RELEASE = /^\d+\.\d+\.\d+(?:\+|$)/;
const ANY_VERSION = new Set(['', '*']);

/** A specifier, with the directory at which a path in it starts. */
interface Specifier {
  readonly text: string;
  readonly base: string;
}

/** The packages that a specifier may mean, if their version is in the range. */
interface Candidates {
  readonly packages: readonly Package[];
  readonly range: string;
  /** Whether the specifier means one of the packages even if no version is in the range, as `workspace:` does. */
  readonly isCertain: boolean;
}

function versionOf({ manifest }: Package): string {
  return String(manifest['version']);
}

export class Workspace {
  private readonly rules: ManagerRules;
  private readonly byName: ReadonlyMap<unknown, readonly Package[]>;
  private readonly byDirectory: ReadonlyMap<string, Package>;
  private byRealDirectory: ReadonlyMap<string, Package> | undefined;
  private readonly overrides = new Map<string, Override[]>();

  constructor(
    readonly root: WorkspaceRoot,
    readonly members: Members,
  ) {
    this.rules = RULES[root.manager];
    this.byName = groupedByName(members.packages);
    this.byDirectory = new Map(members.packages.map((each) => [each.directory, each]));
    for (const override of root.overrides) remembered(this.overrides, override.name, () => []).push(override);
  }

  /** The package in the directory. Either path may lead through symbolic links. */
  packageAt(directory: string): Package | undefined {
    const found = this.byDirectory.get(directory);
    if (found) return found;
    this.byRealDirectory ??= new Map(this.members.packages.map((each) => [realDirectory(each.directory), each]));
    return this.byRealDirectory.get(realDirectory(directory));
  }

  /** Most lines name a package from a registry, and those cost no `await`. */
  async linksOf(user: Package): Promise<Link[]> {
    const links: Link[] = [];
    for (const field of DEPENDENCY_FIELDS) {
      for (const [name, written] of Object.entries(fieldsOf(user.manifest[field]))) {
        let specifier = this.throughCatalog(name, { text: String(written), base: user.directory });
        if (this.overrides.has(name)) specifier = await this.overridden(name, specifier, user);
        const candidates = this.candidatesFor(name, specifier, user);
        if (!candidates) continue;
        if (candidates.packages.length === 0) throw this.missingError(name, user);
        const found = this.plainChoice(candidates) ?? (await this.choiceByVersion(candidates));
        if (found) links.push({ field, name, specifier: String(written), directory: found.directory });
      }
    }
    return links;
  }

  private throughCatalog(name: string, specifier: Specifier): Specifier {
    if (!specifier.text.startsWith('catalog:')) return specifier;
    const entry = fieldsOf(this.root.catalogs[specifier.text.slice('catalog:'.length) || 'default'])[name];
    return typeof entry === 'string' ? { text: entry, base: this.root.directory } : specifier;
  }

  private async overridden(name: string, specifier: Specifier, user: Package): Promise<Specifier> {
    const overrides = this.overrides.get(name)!;
    const replacements = overrides.map((each) =>
      this.throughCatalog(name, { text: each.specifier, base: this.root.directory }),
    );
    // Most overrides put one version from a registry in the place of another, and semver need not be loaded for them.
    if (![specifier, ...replacements].some((each) => this.candidatesFor(name, each, user))) return specifier;
    for (const [index, override] of overrides.entries())
      if (await applies(override, specifier.text, user.manifest, this.root.manager)) return replacements[index]!;
    return specifier;
  }

  /** Undefined if the specifier cannot mean a package of the workspace. */
  private candidatesFor(name: string, { text, base }: Specifier, user: Package): Candidates | undefined {
    if (text.startsWith('workspace:')) return this.byProtocol(name, text.slice('workspace:'.length), user);
    const path = PATH.exec(text)?.[1];
    if (path !== undefined) return this.byPath(base, path);
    if (!this.root.linksByVersion) return undefined;
    if (!text.startsWith('npm:')) return this.byRange(name, text);
    const { linksAliases } = this.rules;
    const rest = text.slice('npm:'.length);
    const [, target, range = ''] = ALIAS.exec(rest) ?? [rest, name, rest];
    return linksAliases === 'all' || (linksAliases === 'same-name' && target === name)
      ? this.byRange(target!, range)
      : undefined;
  }

  /** pnpm starts a path at the package that has the line, Yarn at the top, and Bun at either. */
  private byProtocol(name: string, rest: string, user: Package): Candidates {
    if (/^\.|^[^@]*\//.test(rest)) {
      const found = this.byPath(user.directory, rest) ?? this.byPath(this.root.directory, rest);
      return found ?? { packages: [], range: '*', isCertain: true };
    }
    const [, target = name, range = rest] = (rest.includes('@', 1) ? ALIAS.exec(rest) : undefined) ?? [];
    return { packages: this.byName.get(target) ?? [], range, isCertain: true };
  }

  /** From a package that is a symbolic link, npm starts at the link's target, and the other managers at the link. */
  private byPath(base: string, path: string): Candidates | undefined {
    const found = this.packageAt(resolve(this.root.manager === 'npm' ? realDirectory(base) : base, path));
    return found && { packages: [found], range: '*', isCertain: true };
  }

  /** A URL means another package of the same name, and pnpm's `-` means none. */
  private byRange(name: string, range: string): Candidates | undefined {
    let packages = this.byName.get(name);
    if (!packages || /[:/]|^-$/.test(range)) return undefined;
    if (!this.rules.linksTop) packages = packages.filter(({ directory }) => directory !== this.root.directory);
    return packages.length > 0 ? { packages, range, isCertain: false } : undefined;
  }

  /** The package, if it is plain without semver that the specifier means it. */
  private plainChoice({ packages, range, isCertain }: Candidates): Package | undefined {
    if (packages.length > 1) return undefined;
    const version = versionOf(packages[0]!);
    const isInRange = ANY_VERSION.has(range)
      ? this.rules.starTakesAll || RELEASE.test(version)
      : range === version || range === `^${version}` || range === `~${version}`;
    return isCertain || isInRange ? packages[0] : undefined;
  }

  /** Only pnpm installs a workspace in which packages share a name. It takes the highest version that is in the range. */
  private async choiceByVersion({ packages, range, isCertain }: Candidates): Promise<Package | undefined> {
    if (packages.length > 1 && this.root.manager !== 'pnpm') throw this.namesakesError(packages);
    const { compare, satisfies, valid, validRange } = await import('semver');
    const takesAll = ANY_VERSION.has(range)
      ? this.rules.starTakesAll
      : validRange(range, true) === null && this.rules.linksTags;
    const inRange = takesAll ? packages : packages.filter((each) => satisfies(versionOf(each), range, true));
    const rankOf = (each: Package): string => valid(versionOf(each), true) ?? '0.0.0';
    const choices = inRange.length === 0 && isCertain ? packages : inRange;
    return choices.toSorted((one, other) => compare(rankOf(one), rankOf(other))).at(-1);
  }

  private missingError(name: string, { file }: Package): JrError {
    return new JrError(`\`${file}\` depends on \`${name}\`, which is not a package of the workspace`, {
      help: `correct the name, or list the package's directory in \`${this.root.files[0]}\``,
    });
  }

  private namesakesError(packages: readonly Package[]): JrError {
    const directories = packages.map(({ directory }) => directory);
    const name = String(packages[0]!.manifest['name']);
    return new JrError(`more than one package is called \`${name}\`: ${ticked(directories, 'and')}`, {
      help: `rename one of the packages, or exclude its directory in \`${this.root.files[0]}\``,
    });
  }
}
