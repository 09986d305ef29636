// Finds the values that `jr:each` stands for: the packages of the workspace, the matches of patterns, and words.
import { resolve } from 'node:path';
import { errorAt, JrError, placed, unlessFaulty } from '../diagnostics/error.js';
import { FileSet } from '../fileset/file-set.js';
import { IgnoredFiles } from '../fileset/git/ignored-files.js';
import { matchesOf } from '../fileset/matches.js';
import { plainPath } from '../fileset/pattern.js';
import { asArgument, EachValues } from '../model/each.js';
import type { EachValue, Recipe } from '../model/justfile.js';
import { rootOf } from '../model/module-tree.js';
import { matchesName } from '../model/wildcards.js';
import type { StringLiteral } from '../syntax/ast.js';
import { pathFrom } from '../system/files/relative.js';
import { HOST } from '../system/platform.js';
import { remembered } from '../system/remembered.js';
import { nameOf } from '../workspace/manifest.js';
import { Packages } from '../workspace/packages.js';
import { MANIFEST, projectTopOf } from '../workspace/top.js';
import type { ProjectReader } from './justfiles.js';
import { textIfThere } from './read-source.js';

export type TextReader = Pick<ProjectReader, 'readText'>;

/** Patterns that match every file whose coming or going may change a recipe's values. */
export interface ValueSource {
  readonly directory: string;
  readonly texts: readonly string[];
}

const WORKSPACE = 'workspace:*';

function isPattern(text: string): boolean {
  return /[*?]|\[.+\]|\{.*,.*\}|\/$/.test(text);
}

/** Makes a test of whether a pattern takes in a value: by its path, by a directory above it, or by its package's name. */
export function valueTestOf(pattern: string, directory: string): (value: EachValue, from: string) => boolean {
  const paths = FileSet.of([pattern.replace(/(?<=.)\/+$/, '')], directory);
  return ({ text, name, kind }, from) =>
    matchesName(pattern, kind === 'word' ? text : (name ?? text)) ||
    (kind !== 'word' && paths.matches(plainPath(resolve(from, text), HOST)));
}

/** Reads each manifest and each directory once, so that all the recipes of a run agree on the values. */
export class ValueFinder {
  readonly packages: Packages;
  private readonly known = new Map<string, Promise<EachValues>>();

  constructor(reader: TextReader) {
    this.packages = new Packages((path) => reader.readText(path));
  }

  valuesOf(recipe: Recipe): Promise<EachValues> {
    const key = [recipe.module.directory, ...recipe.extensions.each.map(({ value }) => value)].join('\0');
    // An error has the place of the recipe that asked first, so each recipe has to get an error of its own.
    return this.known.get(key)?.catch(() => this.find(recipe)) ?? remembered(this.known, key, () => this.find(recipe));
  }

  async sourcesOf({ module: { directory }, extensions }: Recipe): Promise<ValueSource[]> {
    const sources: ValueSource[] = [];
    for (const { value } of extensions.each) {
      if (value === WORKSPACE) {
        const { top, globs } = await this.packages.membersAround(directory);
        sources.push({ directory: top, texts: globs });
      } else if (isPattern(value) && !value.startsWith('!')) sources.push({ directory, texts: [value] });
    }
    return sources;
  }

  /** A value that stands for nothing is most likely a typing mistake, and would make a run succeed without doing anything. */
  private async find(recipe: Recipe): Promise<EachValues> {
    const { directory } = recipe.module;
    const values = new Map<string, EachValue>();
    for (const literal of recipe.extensions.each) {
      if (!literal.value.startsWith('!')) {
        const found = await this.valuesFor(literal, recipe).catch((error) =>
          Promise.reject(placed(error, literal.span)),
        );
        for (const value of found) values.set(value.text, value);
        continue;
      }
      const isExcluded = valueTestOf(literal.value.slice(1), directory);
      for (const value of values.values()) if (isExcluded(value, directory)) values.delete(value.text);
    }
    if (values.size > 0) return new EachValues([...values.values()]);
    const { span } = recipe.extensions.each.at(-1)!;
    throw errorAt(
      span,
      '`jr:each` has no values left after its exclusions',
      'a pattern that starts with `!` removes its matches from the values listed before it',
    );
  }

  private async valuesFor({ value: text }: StringLiteral, { module }: Recipe): Promise<EachValue[]> {
    const { directory } = module;
    if (text === WORKSPACE) return this.members(directory);
    if (!isPattern(text)) return [await this.word(text, directory)];
    const home = plainPath(directory, HOST);
    const ignored = new IgnoredFiles(plainPath(projectTopOf(directory, rootOf(module).directory), HOST));
    const values: EachValue[] = [];
    for (const { path, isDirectory } of matchesOf(text, home, (...entry) => ignored.ignores(...entry, home))) {
      const argument = asArgument(pathFrom(home, path));
      values.push(isDirectory ? await this.directoryAt(resolve(path), argument) : { text: argument, kind: 'file' });
    }
    if (values.length > 0) return values;
    const help = text.startsWith('workspace:')
      ? `write \`${WORKSPACE}\`, and leave packages out with \`!\``
      : `patterns are relative to \`${directory}\`, and do not match files that git ignores`;
    throw new JrError(`nothing matches \`${text}\`, a pattern of \`jr:each\``, { help });
  }

  private async members(from: string): Promise<EachValue[]> {
    const { top, members, files } = await this.packages.membersAround(from);
    if (members.length === 0)
      throw new JrError(`the workspace in \`${top}\` has no packages`, {
        help: `list the packages' directories in \`${files[0]}\``,
      });
    return members.map(({ directory, name }) => ({
      text: asArgument(pathFrom(from, directory)),
      kind: 'package',
      directory,
      name,
    }));
  }

  async directoryAt(directory: string, text: string): Promise<EachValue> {
    const manifest = await unlessFaulty(this.packages.manifests.read(resolve(directory, MANIFEST)));
    return { text, kind: manifest ? 'package' : 'directory', directory, name: nameOf(manifest) };
  }

  /** A word that is the directory of a package stands for that package, so that `^` works for it. */
  async word(text: string, from: string): Promise<EachValue> {
    const value = await this.directoryAt(resolve(from, text), text);
    return value.kind === 'package' ? value : { text, kind: 'word' };
  }
}

const finders = new WeakMap<TextReader, ValueFinder>();

/** The one finder for all that is loaded through the reader. Without a reader, a new finder reads the disk. */
export function finderFor(reader: TextReader = { readText: async (path) => textIfThere(path) }): ValueFinder {
  return remembered(finders, reader, () => new ValueFinder(reader));
}
