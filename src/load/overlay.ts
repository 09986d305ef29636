import { decode, type Decoded } from '../system/files/encoding.js';
import { checkSize } from '../system/files/files.js';
import { cleanPath, joinPath } from '../system/files/paths.js';
import { attempt, errorCode } from '../system/os-error.js';
import { DISK, type Disk, linkedFile, MODULE_FILE_NAMES, possibleFiles } from './module-file.js';
import { readText } from './read-source.js';
import { entriesNamed } from './search.js';
import type { Link } from './sources.js';

type Contents = string | Uint8Array | undefined;

/** Takes an absolute path. Undefined leaves the file to the disk, and throwing `ENOENT` says that there is none. */
export type ReadFile = (path: string) => Contents | Promise<Contents>;

type Answer = { readonly contents: Contents } | { readonly error: unknown };

const NO_SUCH_FILE = new Set(['ENOENT', 'ENOTDIR', 'EISDIR']);

/** The disk, with a caller's files laid over it. It asks for each path once. */
export class Overlay implements Disk {
  private readonly answers = new Map<string, Answer>();

  constructor(private readonly readFile: ReadFile | undefined) {}

  async read(path: string): Promise<Decoded> {
    const answer = await this.ask(path);
    return attempt(`read \`${path}\``, () => {
      if ('error' in answer) throw answer.error;
      const { contents } = answer;
      if (contents === undefined) return readText(path);
      checkSize(Buffer.byteLength(contents));
      if (typeof contents === 'string') return { text: contents, encoding: 'utf-8', hasStrayBytes: false };
      return decode(Buffer.from(contents));
    });
  }

  async find(link: Link): Promise<string | undefined> {
    for (const path of possibleFiles(link)) await this.ask(path);
    return linkedFile(link, this);
  }

  /** Undefined if there is no such file. */
  async textOf(path: string): Promise<string | undefined> {
    await this.ask(path);
    return this.isFile(path) ? (await this.read(path)).text : undefined;
  }

  async entriesWithJustfiles(directory: string): Promise<string[]> {
    for (const name of MODULE_FILE_NAMES) await this.ask(joinPath(directory, name));
    return this.entries(directory);
  }

  isFile(path: string): boolean {
    return this.has(path) ?? DISK.isFile(path);
  }

  exists(path: string): boolean {
    return this.has(path) ?? DISK.exists(path);
  }

  entries(directory: string): string[] {
    const entries = DISK.entries(directory).filter((entry) => this.has(joinPath(directory, entry)) !== false);
    for (const name of MODULE_FILE_NAMES) {
      // Where letter case is ignored, one file answers to several names.
      if (this.has(joinPath(directory, name)) && entriesNamed(entries, [name]).length === 0) entries.push(name);
    }
    return entries;
  }

  /** Undefined if only the disk can tell. */
  private has(path: string): boolean | undefined {
    const answer = this.answers.get(cleanPath(path));
    if (!answer) return undefined;
    if ('error' in answer) return NO_SUCH_FILE.has(errorCode(answer.error) ?? '') ? false : undefined;
    return answer.contents === undefined ? undefined : true;
  }

  private async ask(given: string): Promise<Answer> {
    const path = cleanPath(given);
    let answer = this.answers.get(path);
    try {
      answer ??= { contents: (await this.readFile?.(path)) ?? undefined };
    } catch (error) {
      answer = { error };
    }
    this.answers.set(path, answer);
    return answer;
  }
}
