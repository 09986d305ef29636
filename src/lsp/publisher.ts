import type { PublishDiagnosticsParams } from 'vscode-languageserver';
import { inSourceOrder, lintInspection } from '../lint/lint.js';
import { shellcheckFindings } from '../lint/shellcheck.js';
import { sleep } from '../system/sleep.js';
import { diagnosticsIn } from './diagnostics.js';
import type { Project } from './project.js';
import type { Workspace } from './workspace.js';

interface Published {
  readonly uri: string;
  readonly findings: Project['findings'];
}

/** Keeps the editor's diagnostics up to date, for the open documents and all that is loaded with them. */
export class Publisher {
  /** Whether to give advice as well as warnings. */
  strict = false;
  private published = new Map<string, Published>();
  private isScheduled = false;
  private wantsShellCheck = false;
  private readonly checks = new Set<Promise<void>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly send: (params: PublishDiagnosticsParams) => void,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** Edits that arrive together are checked once. ShellCheck is too slow for every key, so it waits for a save. */
  schedule(reason: 'edit' | 'disk'): void {
    this.wantsShellCheck ||= reason === 'disk' && this.strict;
    if (this.isScheduled) return;
    this.isScheduled = true;
    const check = sleep(0)
      .then(() => {
        this.isScheduled = false;
        return this.publish();
      })
      .catch(this.onFault)
      .finally(() => this.checks.delete(check));
    this.checks.add(check);
  }

  /** Waits until no check is scheduled or under way. */
  async idle(): Promise<void> {
    while (this.checks.size > 0) await Promise.all(this.checks);
  }

  lint(project: Project): void {
    project.findings ??= lintInspection(project.inspection, { strict: this.strict });
  }

  private async publish(): Promise<void> {
    const owners = await this.owners();
    const before = this.published;
    this.published = new Map();
    for (const [path, project] of owners) {
      this.lint(project);
      const uri = this.workspace.uriOf(path);
      this.published.set(path, { uri, findings: project.findings });
      // Each inspection has findings of its own, so the same array means that nothing has changed.
      if (before.get(path)?.findings === project.findings) continue;
      const version = this.workspace.documents.get(path)?.version;
      this.send({ uri, diagnostics: diagnosticsIn(project, path), ...(version !== undefined && { version }) });
    }
    for (const [path, { uri }] of before)
      if (this.published.get(path)?.uri !== uri) this.send({ uri, diagnostics: [] });
    if (!this.wantsShellCheck) return;
    this.wantsShellCheck = false;
    await Promise.all([...new Set(owners.values())].map((project) => this.addShellCheck(project)));
  }

  /** The project within which each file is judged. */
  private async owners(): Promise<Map<string, Project>> {
    const owners = new Map<string, Project>();
    for (const path of this.workspace.documents.keys()) owners.set(path, await this.workspace.projectOf(path));
    for (const project of new Set(owners.values()))
      for (const path of project.paths) if (!owners.has(path)) owners.set(path, project);
    return owners;
  }

  private async addShellCheck(project: Project): Promise<void> {
    const more = await shellcheckFindings(project.inspection);
    if (more.length === 0) return;
    project.findings = inSourceOrder(project.inspection, [...project.findings!, ...more]);
    this.schedule('edit');
  }
}
