import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { inspect } from '../load/inspect.js';
import { cleanPath, fileName, joinPath, parentOf } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';
import { Candidates, hasJustfileName } from './candidates.js';
import { Project } from './project.js';
import { isFileTooLarge, isTooLarge, tooLargeError } from './size-limit.js';

interface Loaded {
  readonly project: Promise<Project>;
  /** Every path that it has read or looked for. */
  readonly asked: ReadonlySet<string>;
}

/** Undefined for what is not a file, such as an untitled buffer. */
export function pathOfUri(uri: string): string | undefined {
  const path = orUndefined(() => cleanPath(fileURLToPath(uri)));
  return path !== undefined && fileName(path) !== undefined ? path : undefined;
}

/** The open documents, and the justfiles to which they belong. */
export class Workspace {
  folders: readonly string[] = [];
  readonly documents = new Map<string, TextDocument>();
  private readonly loaded = new Map<string, Loaded>();
  private candidates = new Candidates();

  constructor(
    private readonly directory: string,
    readonly unstable: boolean,
  ) {}

  /** A buffer that is no file gets a made-up path in the workspace, from which its imports are found. */
  pathOf(uri: string): string {
    return pathOfUri(uri) ?? joinPath(this.folders[0] ?? this.directory, encodeURIComponent(uri));
  }

  uriOf(path: string): string {
    return this.documents.get(path)?.uri ?? pathToFileURL(path).href;
  }

  update(document: TextDocument): void {
    const path = this.pathOf(document.uri);
    this.documents.set(path, document);
    for (const [root, { asked }] of this.loaded) if (asked.has(path)) this.loaded.delete(root);
  }

  /** Drops all that was read from disk. */
  forget(): void {
    this.loaded.clear();
    this.candidates = new Candidates();
  }

  /** The outermost justfile that loads the file, which may be the file itself. */
  async projectOf(path: string): Promise<Project> {
    const inner = new Set([path]);
    let root = path;
    for (let outer = await this.loaderOf(root, inner); outer; outer = await this.loaderOf(root, inner)) {
      inner.add(outer);
      root = outer;
    }
    const project = await this.load(root);
    // Relative imports and platform attributes make loading transitive only nearly always.
    return project.astOf(path) ? project : this.load(path);
  }

  /** `project`, and the other outermost justfiles of the workspace that share a file with it. */
  async withNeighbours(project: Project): Promise<Project[]> {
    const own = new Set(project.paths);
    const found = [project];
    for (const root of this.rootsAround(project)) {
      if (found.some((known) => known.astOf(root))) continue;
      const other = await this.load(root);
      if (other.paths.some((path) => own.has(path))) found.push(other);
    }
    return found.filter((one, index) => !found.slice(index + 1).some((later) => later.astOf(one.root)));
  }

  /** The justfiles of the workspace that are no part of the `known` projects, the first of which says where to look. */
  async othersThan(known: readonly Project[]): Promise<Project[]> {
    const found: Project[] = [];
    for (const root of this.rootsAround(known[0]!))
      if (![...known, ...found].some((project) => project.astOf(root))) found.push(await this.load(root));
    return found;
  }

  /** Inspects afresh, with `texts` in the place of some files. */
  async inspect(root: string, texts: ReadonlyMap<string, string>, asked: Set<string> = new Set()): Promise<Project> {
    const unsaved = new Set<string>();
    const tooLarge = new Set<string>();
    const readFile = (path: string): string | undefined => {
      asked.add(path);
      if (this.documents.has(path)) unsaved.add(path);
      const text = texts.get(path) ?? this.documents.get(path)?.getText();
      if (!(text === undefined ? isFileTooLarge(path) : isTooLarge(text))) return text;
      tooLarge.add(path);
      throw tooLargeError(path);
    };
    return new Project(await inspect(root, { readFile, unstable: this.unstable }), unsaved, tooLarge);
  }

  private load(root: string): Promise<Project> {
    const known = this.loaded.get(root);
    if (known) return known.project;
    const asked = new Set<string>();
    const project = this.inspect(root, new Map(), asked);
    this.loaded.set(root, { project, asked });
    return project;
  }

  private rootsAround({ root }: Project): Set<string> {
    const directory = parentOf(root)!;
    return new Set([...this.candidates.above(directory), ...this.farCandidates(directory)]);
  }

  private farCandidates(directory: string): string[] {
    return [...this.documents.keys(), ...this.candidates.elsewhere(directory, this.folders)];
  }

  private async loaderOf(path: string, excluded: ReadonlySet<string>): Promise<string | undefined> {
    const directory = parentOf(path)!;
    const firstOf = async (roots: Iterable<string>): Promise<string | undefined> => {
      for (const root of roots) if (!excluded.has(root) && (await this.load(root)).astOf(path)) return root;
      return undefined;
    };
    const near = await firstOf(this.candidates.above(directory));
    // A file with a justfile's name stands well enough alone, and is not worth a search of the workspace.
    if (near !== undefined || hasJustfileName(fileName(path)!)) return near;
    return firstOf(this.farCandidates(directory));
  }
}
