// A recipe's inputs and outputs on disk, and the names under which they are recorded.
import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { isAbsolute, posix, resolve } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { FileSet } from '../../fileset/file-set.js';
import type { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import { inputSetOf, outputSetOf } from '../../fileset/inputs.js';
import { type Folder, foldersOf } from '../../fileset/listing.js';
import { isWithin, parentPath, slashed } from '../../fileset/paths.js';
import { parsePattern, type Pattern, plainPath } from '../../fileset/pattern.js';
import { Snapshot } from '../../fileset/snapshot.js';
import { type Listing, surveyInputs, surveyOutputs, type Written } from '../../fileset/survey.js';
import { isDirectory } from '../../system/files/files.js';
import { pathFrom } from '../../system/files/relative.js';
import { causeOf, orUndefined } from '../../system/os-error.js';
import { HOST } from '../../system/platform.js';
import type { Outputs } from '../store/outputs.js';
import type { CacheContext } from './context.js';
import type { Identity } from './identity.js';

/** The files that a recipe names. */
export interface FileDeclaration {
  /** The recipe's name with its modules: `api::build`. */
  readonly name: string;
  readonly identity: Identity;
  /** The directory in which the recipe runs. */
  readonly directory: string;
  readonly inputs: readonly string[];
  /** The patterns among `inputs` that may match nothing. */
  readonly optionalInputs: readonly string[];
  /** Whether the files that git ignores are left out of the inputs. */
  readonly usesGitignore: boolean;
  readonly outputs: readonly string[];
  /**
   * The patterns among `outputs` that `jr:cache` names. They may match nothing, and all that they match is the
   * recipe's.
   */
  readonly exclusiveOutputs?: readonly string[] | undefined;
  /**
   * Whether the records of a group's dependants list each of its files, so that a reason can name the one that changed.
   */
  readonly namesChangedFile?: boolean;
}

/** The patterns that must match a file. A record lists them, so that jr checks them again when they change. */
export function requiredInputs({ inputs, optionalInputs }: FileDeclaration): readonly string[] {
  return inputs.filter((text) => !optionalInputs.includes(text));
}

/** Of an input's permissions, only the execute bit counts, since git keeps no other. */
export const INPUT_PERMISSIONS = 0o100;
/** All of an output's permissions count. */
export const OUTPUT_PERMISSIONS = 0o777;

const FEW_OUTPUTS = 10;

function overlap(one: string, other: string): boolean {
  return isWithin(one, other) || isWithin(other, one);
}

export type FilesContext = Pick<CacheContext, 'justfile' | 'storeDirectory' | 'ignoredFiles'>;

export class DeclaredFiles {
  readonly inputs: FileSet;
  readonly outputs: FileSet;
  readonly directory: string;
  /** The directories that held nothing but inputs when those were last listed, each with a slash at its end. */
  readonly inputDirectories = new Set<string>();
  private readonly prefix: string;
  private readonly exclusive: FileSet;
  private notIgnored: FileSet | undefined;

  constructor(
    readonly declaration: FileDeclaration,
    private readonly context: FilesContext,
  ) {
    this.directory = plainPath(resolve(declaration.directory), HOST);
    this.prefix = this.directory.endsWith('/') ? this.directory : `${this.directory}/`;
    const { directory } = this;
    const inputs = { directory, texts: declaration.inputs, optional: declaration.optionalInputs };
    this.inputs = this.withoutStore(inputSetOf(inputs, this.ignoredFiles()));
    this.outputs = this.withoutStore(outputSetOf(declaration.outputs, directory));
    const { exclusiveOutputs = [], outputs } = declaration;
    this.exclusive =
      exclusiveOutputs.length === outputs.length ? this.outputs : outputSetOf(exclusiveOutputs, directory);
  }

  /** The input patterns that may match an output. */
  private get overlappingInputs(): Pattern[] {
    const { inputs } = this;
    const mayBeInput = (output: string): boolean =>
      inputs.bases.some((base) => overlap(base, output)) && (inputs.mayMatchWithin(output) || inputs.matches(output));
    const bases = this.outputs.bases.filter(mayBeInput);
    return inputs.included.filter(({ routes }) =>
      routes.some(({ base }) => bases.some((output) => overlap(base, output))),
    );
  }

  /**
   * A file that matches both an input and an output counts as an output. The exception is an input pattern that matches
   * only outputs, as when one file is named as both.
   */
  private listInputs(): Folder[] {
    const { inputs, outputs } = this;
    this.inputDirectories.clear();
    // The walk comes first, since it finds the ignore rules at no cost.
    const folders = inputs.filesAndBrokenLinks(outputs, this.inputDirectories);
    const { overlappingInputs } = this;
    if (overlappingInputs.length === 0) return folders;
    // Each file of `{a,b}` is named explicitly, but `*.{ts,js}` is one glob.
    const amongOutputs = overlappingInputs
      .flatMap((pattern) =>
        pattern.routes.every((route) => route.isLiteral)
          ? pattern.routes.map((route) => inputs.only({ ...pattern, routes: [route] }))
          : [inputs.only(pattern)],
      )
      .filter((set) => !set.hasFiles(outputs))
      .flatMap((set) => set.files().filter((path) => inputs.matches(path)));
    return [...folders, ...foldersOf([...new Set(amongOutputs)])];
  }

  /** Throws if an input matches nothing, since that is most likely a typing mistake, and would hide changes. */
  checkInputs(inputs: Snapshot): void {
    const hasFiles = inputs.names.some((_, index) => inputs.stamps.kind(index) === 'file');
    if (this.inputs.included.length === 1 && hasFiles) return;
    const { optionalInputs, usesGitignore, exclusiveOutputs, directory } = this.declaration;
    const required = this.inputs.included.filter(({ text }) => !optionalInputs.includes(text));
    const unmatched = required.find((pattern) => !this.inputs.only(pattern).hasFiles())?.text;
    if (unmatched === undefined && (hasFiles || (required.length === 0 && optionalInputs.length > 0))) return;
    const message =
      unmatched === undefined
        ? `recipe \`${this.shortName}\` has no input files, apart from its outputs and the files that \`!\` excludes`
        : `no file matches the input \`${unmatched}\` of recipe \`${this.shortName}\``;
    const key = exclusiveOutputs ? 'jr:cache' : 'jr:gitignore';
    const onIgnored =
      `\`${key}\` leaves out the files that git ignores; ` +
      `list an ignored input by its exact path, or use \`jr:optional-inputs\` if there may be none`;
    throw new JrError(message, {
      help: [`inputs are relative to \`${directory}\``, ...(usesGitignore ? [onIgnored] : [])],
    });
  }

  surveyInputs(known: Snapshot | undefined): Promise<Snapshot> {
    // This call drops the ignore rules if a recipe may have changed them, as pytest does by writing a `.gitignore`.
    this.ignoredFiles();
    return surveyInputs(this.listingOf(this.listInputs()), known, (name, error) => {
      throw new JrError(`cannot read \`${name}\`, an input of recipe \`${this.shortName}\`: ${causeOf(error)}`);
    });
  }

  /**
   * Surveys the inputs of a dependency. If one cannot be read, they all count as gone, and the dependant does not fail.
   */
  async surveyInputsIfReadable(known: Snapshot | undefined): Promise<Snapshot> {
    try {
      return this.inputs.included.length === 0 ? Snapshot.empty() : await this.surveyInputs(known);
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      return Snapshot.empty();
    }
  }

  /** The first output that has to exist, and that matches nothing. */
  missingOutput(): string | undefined {
    const required = this.outputs.included.filter(({ text }) => !this.declaration.exclusiveOutputs?.includes(text));
    return required.find((output) => !new FileSet([output]).hasEntries())?.text;
  }

  /** Whether `jr:cache` has made the path the recipe's alone. */
  isExclusive(path: string): boolean {
    return this.exclusive.bases.length > 0 && this.exclusive.matches(path) && this.outputs.matches(path);
  }

  /** The name of something that lies in the exclusive outputs, and that is not among the `known` outputs. */
  newExclusiveOutput(known: Snapshot): string | undefined {
    if (this.exclusive.bases.length === 0) return undefined;
    const isNew = (path: string): boolean =>
      known.indexOf(this.nameOf(path)) === undefined && this.outputs.matches(path);
    const path = this.exclusive.entries().find(isNew);
    return path && this.nameOf(path);
  }

  isIgnored(path: string, isDirectory: boolean = false): boolean {
    return this.ignoreRules().ignores(path, isDirectory, this.directory);
  }

  /** The outermost directory that holds the file and that git ignores, if it lies beside or below the recipe's own. */
  ignoredDirectoryOf(path: string): string | undefined {
    const parent = parentPath(path);
    if (isWithin(this.directory, parent)) return undefined;
    return this.ignoredDirectoryOf(parent) ?? (this.isIgnored(parent, true) ? parent : undefined);
  }

  isTracked(path: string): boolean {
    return this.ignoreRules().tracks(path);
  }

  /** Whether the file is an input now, and would be none if the recipe had `jr:gitignore`. */
  isIgnoredInput(path: string): boolean {
    const { usesGitignore, inputs: texts, optionalInputs: optional } = this.declaration;
    if (usesGitignore) return false;
    if (!this.isIgnored(path)) return false;
    this.notIgnored ??= inputSetOf({ directory: this.directory, texts, optional }, this.ignoreRules());
    return !this.notIgnored.matches(path);
  }

  /** Surveys everything that matches the outputs now. */
  surveyOutputs(known: Snapshot | undefined, written?: Written): Promise<Snapshot> {
    const paths = [...this.outputs.entries(), ...this.outputs.bases.flatMap((base) => this.behindLink(base))];
    return this.surveyAsOutputs(paths, known, written);
  }

  surveyAsOutputs(paths: readonly string[], known?: Snapshot, written?: Written): Promise<Snapshot> {
    return surveyOutputs(this.listingOf(foldersOf(paths)), known, written);
  }

  /** Whether `known` has many outputs, and the first of them is gone. */
  seemAllGone({ names }: Snapshot): boolean {
    return names.length > FEW_OUTPUTS && !existsSync(this.pathOf(names[0]!));
  }

  /** Surveys only those outputs that are in `known`. */
  resurveyOutputs(known: Snapshot): Promise<Snapshot> {
    const paths = known.names.map((name) => this.pathOf(name));
    return this.surveyAsOutputs(paths, known);
  }

  /** Whether the file is in `inputs`, or is the recipe's justfile or the root justfile. */
  isInput(path: string, inputs: Snapshot): boolean {
    if (path === slashed(this.context.justfile) || path === slashed(this.declaration.identity.justfile)) return true;
    return this.inputs.bases.some((base) => isWithin(path, base)) && inputs.indexOf(this.nameOf(path)) !== undefined;
  }

  /** Whether the file is an input or an output, or has been excluded from the outputs on purpose. */
  isDeclared(path: string, inputs: Snapshot): boolean {
    return this.isInput(path, inputs) || this.outputs.matches(path) || this.outputs.excluded.matches(path);
  }

  /**
   * Whether an output names this very file, and an input matches it by its name and not by its directory. Such a file,
   * like `package-lock.json` with the input `package*.json`, is read by every run, even if a run first created it.
   */
  isNamedAsBoth(path: string): boolean {
    const { inputs, outputs } = this;
    return (
      outputs.bases.includes(path) && inputs.matches(path) && !inputs.matches(parentPath(path)) && !isDirectory(path)
    );
  }

  /**
   * The name of a file that matches both an input and an output, and that is not among the `known` outputs. Exclusive
   * outputs are left to `newExclusiveOutput`.
   */
  newInputAmongOutputs(known: Snapshot): string | undefined {
    if (this.exclusive === this.outputs || this.overlappingInputs.length === 0) return undefined;
    const isNew = (path: string): boolean =>
      this.inputs.matches(path) && known.indexOf(this.nameOf(path)) === undefined && !isDirectory(path);
    const path = this.outputs.entries().find(isNew);
    return path && this.nameOf(path);
  }

  /** The outputs as the store sees them. */
  forStore(inputs: Snapshot): Outputs {
    const { directory, outputs } = this;
    return {
      directory,
      bases: outputs.bases,
      declares: (path) => outputs.matches(path),
      isInput: (path) => this.isInput(path, inputs),
      list: () => outputs.entries(),
    };
  }

  /**
   * The name under which a file is recorded. The name is relative unless an absolute pattern matches the file, so that
   * it stays the same when the project moves.
   */
  nameOf(path: string): string {
    if (path.startsWith(this.prefix)) return path.slice(this.prefix.length);
    const isFixed = [...this.inputs.included, ...this.outputs.included].some(({ routes }) =>
      routes.some((route) => route.isAbsolute && isWithin(path, route.base)),
    );
    return isFixed ? path : pathFrom(this.directory, path);
  }

  pathOf(name: string): string {
    if (name === '' || name.startsWith('..')) return posix.join(this.directory, name);
    return isAbsolute(name) ? name : this.prefix + name;
  }

  private get shortName(): string {
    return this.declaration.identity.name.split('::').at(-1)!;
  }

  private withoutStore(files: FileSet): FileSet {
    const { storeDirectory } = this.context;
    const store = storeDirectory === undefined ? undefined : plainPath(storeDirectory, HOST);
    const isAmong = store !== undefined && files.bases.some((base) => overlap(base, store));
    return isAmong ? files.with(parsePattern('!store-?', store, HOST)) : files;
  }

  private ignoredFiles(): IgnoredFiles | undefined {
    return this.declaration.usesGitignore ? this.ignoreRules() : undefined;
  }

  private ignoreRules(): IgnoredFiles {
    return this.context.ignoredFiles(plainPath(this.declaration.identity.top, HOST));
  }

  private listingOf(folders: readonly Folder[]): Listing {
    return { folders, nameOf: (path) => this.nameOf(path) };
  }

  /** If an output such as `dist` is a link, the recipe writes through it, so the files behind the link count too. */
  private behindLink(base: string): string[] {
    const isLink = orUndefined(() => lstatSync(base, { throwIfNoEntry: false }))?.isSymbolicLink();
    if (!isLink || !this.outputs.matches(base)) return [];
    if (!isDirectory(base)) return orUndefined(() => [slashed(realpathSync(base))]) ?? [];
    const inside = new FileSet([parsePattern('*', base, HOST)]);
    return inside.entries().filter((path) => this.outputs.matches(path));
  }
}
