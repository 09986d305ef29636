// Loading for tools: it goes on after errors, takes unsaved text, and never runs, prints or writes anything.
import { resolve } from 'node:path';
import type { Gaps } from '../analyze/gaps.js';
import { errorAt, JrError } from '../diagnostics/error.js';
import { Source, type Span } from '../diagnostics/source.js';
import type { Override } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { distinctModules } from '../model/module-tree.js';
import { hasEach, isLinkedBeforeRun } from '../model/queries.js';
import type { Ast } from '../syntax/ast.js';
import { attributeOf } from '../syntax/attribute-table.js';
import { type ParsedFile, parseLeniently } from '../syntax/recover.js';
import { type Decoded, straysAsLatin1 } from '../system/files/encoding.js';
import { fileName, isAbsolute, parentOf } from '../system/files/paths.js';
import { instability, unknownOverrides } from './justfile.js';
import { compile, type ProjectReader } from './justfiles.js';
import { type KnownValues, knownValuesIn } from './known-values.js';
import { type LeftOut, leftOutOf } from './left-out.js';
import { type LinkedRecipes, linkRecipes } from './links.js';
import { isMarkdown, justfileInMarkdown } from './markdown.js';
import { errorsOnOtherPlatforms, type PlatformError } from './other-platforms.js';
import { Overlay, type ReadFile } from './overlay.js';
import { toSource } from './read-source.js';
import { type Link, placeOf } from './sources.js';

export type { ReadFile } from './overlay.js';

export interface InspectOptions {
  readonly readFile?: ReadFile | undefined;
  /** The root justfile's text, if it is from standard input. */
  readonly text?: Decoded | undefined;
  /** The base for the root's relative paths. By default it is the directory of the file. */
  readonly directory?: string | undefined;
  readonly unstable?: boolean | undefined;
  readonly overrides?: readonly Override[] | undefined;
}

export interface Inspection {
  /** Each file once, the root first. Of a Markdown file only the lines of justfile are left, in their places. */
  readonly files: readonly ParsedFile[];
  /** The files whose bytes are not all UTF-8. */
  readonly notUtf8: ReadonlyMap<ParsedFile, Decoded>;
  /** The first is the one that a plain run reports. */
  readonly errors: readonly JrError[];
  /** As much as makes sense. Broken items are missing, and so are dependencies that lead nowhere or in a circle. */
  readonly root: Module;
  /** What errors have left unknown, for the originals of the modules that have any. */
  readonly gaps: ReadonlyMap<Module, Gaps>;
  /** Of the recipes that have `jr:needs` or `jr:each`. */
  readonly linked: LinkedRecipes;
  readonly valuesOf: KnownValues;
  /** What would be errors on the other platforms that the justfile names. */
  readonly platformErrors: readonly PlatformError[];
  readonly leftOut: LeftOut;
}

/** Keeps each error once: a file may be loaded as several modules, and a variable used by several settings. */
class ErrorList {
  readonly errors: JrError[] = [];
  private readonly seen = new Set<string>();

  add(error: JrError): void {
    const key = `${error.at?.source.path}\0${error.at?.start}\0${error.message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.errors.push(error);
  }
}

function asJrError(error: unknown): JrError {
  if (error instanceof JrError) return error;
  throw error;
}

function parseDecoded(path: string, label: string, decoded: Decoded): ParsedFile {
  try {
    return parseLeniently(toSource(path, label, decoded));
  } catch (caught) {
    // The stray byte may also trip the lexer, once it is read as Latin-1.
    const { ast, tokens, errors } = parseLeniently(new Source(path, label, straysAsLatin1(decoded.text)));
    const error = asJrError(caught);
    const first = error.with({ at: { ...error.at!, source: ast.source } });
    return { ast, tokens, errors: [first, ...errors.filter(({ at }) => at!.start !== first.at!.start)] };
  }
}

function isRelative({ path }: Link): boolean {
  return !path || !(isAbsolute(path.value) || path.value.startsWith('~/'));
}

/** Markdown and standard input run from a copy in an empty directory, where a relative path finds nothing. */
function besideCopy(link: Link): undefined {
  if (link.optional) return undefined;
  throw errorAt(
    placeOf(link),
    link.kind === 'import'
      ? `there is no file \`${link.path.value}\` to import`
      : `module \`${link.name.text}\` has no source file`,
    'a justfile in Markdown or on standard input can load files only by their absolute paths',
  );
}

function placeOfUnstableFeature(module: Module, files: readonly ParsedFile[]): Span | undefined {
  const items = files.filter(({ ast }) => module.files.includes(ast.source.path)).flatMap(({ ast }) => ast.items);
  const cache = items.map((item) => attributeOf(item, 'cache')).find(Boolean);
  const lists = items.find((item) => item.kind === 'setting' && item.setting === 'lists' && item.value === true);
  const [firstFunction] = module.functions.values();
  return cache?.span ?? lists?.span ?? firstFunction?.name;
}

export async function inspect(given: string, options: InspectOptions = {}): Promise<Inspection> {
  const path = resolve(given);
  const { overrides = [], directory = parentOf(path) ?? path } = options;
  const overlay = new Overlay(options.readFile);
  const list = new ErrorList();
  const files: ParsedFile[] = [];
  const notUtf8 = new Map<ParsedFile, Decoded>();
  const gaps = new Map<Module, Gaps>();

  function parse(file: string, label: string, decoded: Decoded): Ast {
    const parsed = parseDecoded(file, label, decoded);
    files.push(parsed);
    if (decoded.encoding !== 'utf-8' || decoded.hasStrayBytes) notUtf8.set(parsed, decoded);
    for (const error of parsed.errors) list.add(error);
    return parsed.ast;
  }

  let decoded: Decoded = { text: '', encoding: 'utf-8', hasStrayBytes: false };
  try {
    decoded = options.text ?? (await overlay.read(path));
  } catch (error) {
    list.add(asJrError(error));
  }
  if (isMarkdown(path)) decoded = { ...decoded, text: await justfileInMarkdown(decoded.text) };

  const isCopied = options.text !== undefined || isMarkdown(path);
  const reader: ProjectReader = {
    find: (link) =>
      isCopied && link.span.source.path === path && isRelative(link) ? besideCopy(link) : overlay.find(link),
    parse: async (file, label) => parse(file, label, await overlay.read(file)),
    fail: (error, at) => list.add(error.at ? error : error.with({ at })),
    entries: (directory) => overlay.entriesWithJustfiles(directory),
    readText: (file) => overlay.textOf(file),
    accept(root) {
      for (const module of options.unstable ? [] : distinctModules(root)) {
        const error = gaps.get(module.original)?.mayDefine('setting', 'unstable') ? undefined : instability(module);
        if (error) list.add(error.with({ at: placeOfUnstableFeature(module, files) }));
      }
    },
  };
  const ast = parse(path, fileName(path) ?? path, decoded);
  const justfiles = await compile(ast, reader, { directory, overrides }, { gaps, report: (error) => list.add(error) });
  const { root } = justfiles;
  const unknown = list.errors.length === 0 ? unknownOverrides(root, overrides) : undefined;
  if (unknown) list.add(unknown);

  const recipes = distinctModules(root).flatMap((module) => [...module.recipes.values()]);
  const starts = recipes.filter(isLinkedBeforeRun).map((recipe) => ({ recipe }));
  const needsOfEach = new Set(
    recipes.filter(hasEach).flatMap(({ extensions }) => extensions.needs.map(({ span }) => span)),
  );
  const linked = await linkRecipes(justfiles, starts, (error) => {
    // A faulty need fails for every value of `jr:each`, and the first says it all.
    if (needsOfEach.has(error.at!) && list.errors.some(({ at }) => at === error.at)) return;
    // A recipe may be missing only because of an error that has been reported.
    if (error.kind !== 'unknown-need' || gaps.size === 0) list.add(error);
  });
  const asts = files.map((file) => file.ast);
  const reparse: ProjectReader['parse'] = async (file, label) =>
    asts.find(({ source }) => source.path === file) ?? parseDecoded(file, label, await overlay.read(file)).ast;
  const platformErrors = await errorsOnOtherPlatforms(
    asts,
    list.errors,
    { ...reader, parse: reparse },
    { directory, overrides },
  );
  const valuesOf = await knownValuesIn([root, ...linked.others], reader);
  const leftOut = await leftOutOf(justfiles, linked);
  return { files, notUtf8, errors: list.errors, root, gaps, linked, valuesOf, platformErrors, leftOut };
}

/** Each module once: those of the root first, then those of the justfiles that `jr:needs` leads to. */
export function inspectedModules({ root, linked }: Inspection): Module[] {
  const modules = [root, ...linked.others].flatMap(distinctModules);
  const firsts = new Map(modules.toReversed().map((module) => [module.ast, module]));
  return modules.filter((module) => firsts.get(module.ast) === module);
}
