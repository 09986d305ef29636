import { JrError } from '../../diagnostics/error.js';
import { renderDiagnostic } from '../../diagnostics/render.js';
import { annotation } from '../../lint/github.js';
import { type Entry, type PlainEntry, plainEntry, reportOn } from '../../lint/report.js';
import { inspect } from '../../load/inspect.js';
import { readText } from '../../load/read-source.js';
import { findJustfile } from '../../load/search.js';
import { joinPath } from '../../system/files/paths.js';
import { workspaceOnActions } from '../../system/actions.js';
import { pathFrom } from '../../system/files/relative.js';
import { print, STDOUT } from '../../system/output.js';
import { isColored } from '../../system/style.js';
import type { Request } from '../request.js';
import { fixFiles } from './fix.js';

function relativeTo(directory: string, entries: readonly Entry[], rootPath: string): PlainEntry[] {
  return entries
    .map((entry) => plainEntry(entry, rootPath))
    .map((entry) => ({ ...entry, file: pathFrom(directory, entry.file) }));
}

function rendered(entries: readonly Entry[], rootPath: string, { flags, config, search }: Request): string {
  const here = search.invocationDirectory;
  switch (flags.value('lint-format')) {
    case 'json':
      return `${JSON.stringify(relativeTo(here, entries, rootPath), undefined, 2)}\n`;
    case 'github':
      return relativeTo(workspaceOnActions() ?? here, entries, rootPath)
        .map(annotation)
        .join('');
    default:
      return entries.map((entry) => renderDiagnostic(entry, isColored(config.color, STDOUT))).join('\n');
  }
}

export async function lint(request: Request): Promise<void> {
  const { flags, config, search } = request;
  const { justfile, workingDirectory } = findJustfile(search);
  const path = justfile ?? joinPath(workingDirectory, 'justfile');
  const options = {
    directory: workingDirectory,
    unstable: flags.has('unstable'),
    overrides: config.overrides,
    strict: flags.has('strict'),
  };
  const failures = flags.has('fix') ? await fixFiles(justfile, options, request) : [];
  const inspection = await inspect(path, { ...options, ...(justfile === undefined && { text: readText(undefined) }) });
  const entries = [...failures, ...(await reportOn(inspection, options))];
  if (!config.quiet) print(rendered(entries, path, request));
  if (entries.length > 0) throw new JrError('the justfile has findings', { silent: true });
}
