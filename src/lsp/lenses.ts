// The code lenses above recipes, and their commands. Editors share no command that opens a terminal, so the server
// runs the recipe, and has the editor open the output as a file.
import { rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import {
  type CodeLens,
  CodeLensRefreshRequest,
  type Connection,
  ErrorCodes,
  type ExecuteCommandParams,
  MessageType,
  ResponseError,
} from 'vscode-languageserver';
import { readText } from '../load/read-source.js';
import type { Module, Recipe } from '../model/justfile.js';
import { requiredCountBesideEach } from '../model/queries.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import { fileName, joinPath } from '../system/files/paths.js';
import { temporaryDirectory } from '../system/files/temporary.js';
import { causeOf, orUndefined } from '../system/os-error.js';
import { type Client, showMessage } from './client.js';
import type { Project } from './project.js';
import { RecipeRun } from './recipe-run.js';
import { pathOfUri, type Workspace } from './workspace.js';

/** Each takes the URI of a document and the name of a recipe in it. */
export const LENS_COMMANDS = ['jr.run', 'jr.stop', 'jr.showOutput'] as const;

/** The public recipes of a file that need neither an argument nor an answer. */
function runnableIn(project: Project, path: string): Recipe[] {
  return [...project.moduleOf(path).recipes.values()]
    .filter(({ node, isPrivate }) => node.name.source.path === path && !isPrivate && !hasAttribute(node, 'confirm'))
    .filter((recipe) => requiredCountBesideEach(recipe) === 0)
    .sort((a, b) => a.node.name.start - b.node.name.start);
}

function justfileOf(module: Module): string {
  return module.parent ? justfileOf(module.parent) : module.ast.source.path;
}

/** Editors hide a byte order mark, and may change line ends or add the last one. */
function asEdited(text: string): string {
  return text
    .replace(/^\uFEFF/, '')
    .replaceAll('\r\n', '\n')
    .trimEnd();
}

export class Lenses {
  /** The runs that have not ended, by the arguments of their command. */
  private readonly runs = new Map<string, RecipeRun>();
  private directory: string | undefined;
  private files = 0;
  private hasStopped = false;

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
    private readonly client: () => Client,
  ) {}

  async of(uri: string): Promise<CodeLens[]> {
    const path = pathOfUri(uri);
    if (!this.client().canRun || path === undefined || !this.workspace.documents.has(path)) return [];
    const project = await this.workspace.projectOf(path);
    return runnableIn(project, path).flatMap(({ name, node }) => {
      const lens = (title: string, command: (typeof LENS_COMMANDS)[number]): CodeLens => ({
        range: project.rangeOf(node.name),
        command: { title, command, arguments: [uri, name] },
      });
      const isRunning = this.runs.has(`${name} ${uri}`);
      return isRunning ? [lens('Stop', 'jr.stop'), lens('Show output', 'jr.showOutput')] : [lens('Run', 'jr.run')];
    });
  }

  /** Answers as soon as a run has begun, since it may go on for hours. */
  async execute({ command, arguments: [uri, name] = [] }: ExecuteCommandParams): Promise<null> {
    const isKnown = this.client().canRun && LENS_COMMANDS.some((known) => known === command);
    if (!isKnown || typeof uri !== 'string' || typeof name !== 'string')
      throw new ResponseError(ErrorCodes.InvalidParams, `\`${command}\` is not the command of a code lens`);
    const run = this.runs.get(`${name} ${uri}`);
    if (command === 'jr.run') await this.start(uri, name);
    else if (!run) this.tell(MessageType.Info, `\`${name}\` is not running`);
    else if (command === 'jr.stop') await run.stop();
    else if (!this.showOutput(run, name)) this.tell(MessageType.Info, `\`${name}\` has printed nothing yet`);
    return null;
  }

  async stop(): Promise<void> {
    this.hasStopped = true;
    await Promise.all([...this.runs.values()].map((run) => run.stop()));
  }

  private async start(uri: string, name: string): Promise<void> {
    const path = this.workspace.pathOf(uri);
    this.workspace.forget();
    const project = this.workspace.documents.has(path) ? await this.workspace.projectOf(path) : undefined;
    const recipe = project && runnableIn(project, path).find((each) => each.name === name);
    if (!recipe) return this.tell(MessageType.Warning, `\`${name}\` is not a recipe that the editor can run`);
    const unsaved = project.paths.find((each) => this.isUnsaved(each));
    if (unsaved !== undefined)
      return this.tell(MessageType.Warning, `save \`${fileName(unsaved)}\` first, since jr runs what is on disk`);
    const key = `${name} ${uri}`;
    if (this.runs.has(key)) return this.tell(MessageType.Info, `\`${name}\` is still running`);
    if (this.hasStopped) return;
    const log = this.newFile(name);
    const args = [...(this.workspace.unstable ? ['--unstable'] : []), recipe.path];
    const run = new RecipeRun(justfileOf(recipe.module), args, log);
    this.runs.set(key, run);
    this.refresh();
    this.tell(MessageType.Info, `\`${name}\` is running`);
    run.outcome
      .then(({ hasFailed, text }) => {
        this.runs.delete(key);
        if (this.hasStopped) return;
        this.refresh();
        this.tell(hasFailed ? MessageType.Error : MessageType.Info, `\`${name}\` ${text}`);
        this.showOutput(run, name);
        rmSync(log, { force: true });
      })
      .catch((error: unknown) => this.tell(MessageType.Error, `cannot show the output: ${causeOf(error)}`));
  }

  private isUnsaved(path: string): boolean {
    const text = this.workspace.documents.get(path)?.getText();
    return text !== undefined && asEdited(text) !== orUndefined(() => asEdited(readText(path).text));
  }

  /** Each showing gets a new file, since Neovim would not notice that an open one has changed. */
  private showOutput(run: RecipeRun, name: string): boolean {
    const text = stripVTControlCharacters(run.output());
    if (text === '') return false;
    const file = this.newFile(name);
    writeFileSync(file, text);
    const uri = pathToFileURL(file).href;
    const elsewhere = (): void => this.tell(MessageType.Info, `the output of \`${name}\` is in ${file}`);
    this.connection.window
      .showDocument({ uri, takeFocus: false })
      .then(({ success }) => success || elsewhere(), elsewhere);
    return true;
  }

  private newFile(name: string): string {
    this.directory ??= temporaryDirectory().path;
    return joinPath(this.directory, `${name}-${++this.files}.log`);
  }

  private refresh(): void {
    if (this.client().canRefreshLenses) this.connection.sendRequest(CodeLensRefreshRequest.type).catch(() => undefined);
  }

  private tell(type: MessageType, message: string): void {
    showMessage(this.connection, type, message);
  }
}
