// The report, or the plan, as JSON.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { JrError } from '../../diagnostics/error.js';
import { lineOf, type Span } from '../../diagnostics/source.js';
import { pathFrom } from '../../system/files/relative.js';
import { attempt } from '../../system/os-error.js';
import { printReserved } from '../../system/output.js';
import { hideSecrets } from '../../system/secrets.js';
import type { Row } from './rows.js';

function jsonOf(rows: readonly Row[], error: JrError | undefined, directory: string): string {
  const placeOf = (at: Span | undefined): object | undefined =>
    at && { file: pathFrom(directory, at.source.path), line: lineOf(at) };
  const exitCode = error?.exitCode ?? 0;
  const recipes = rows.map((row) => ({
    path: row.path,
    arguments: row.arguments,
    outcome: row.outcome,
    reason: row.reason,
    seconds: row.span ? Number((row.span.ended - row.span.began).toFixed(3)) : 0,
    dependencies: row.dependencies,
    tries: row.tries,
    // A recipe that was stopped has no exit code of its own.
    ...(row.outcome === 'fail' && { exitCode: row.exitCode ?? exitCode, ...placeOf(row.failedAt) }),
  }));
  const isUnexplained = error && rows.every((row) => row.exitCode === undefined);
  const failure = isUnexplained ? { error: hideSecrets(error.message), ...placeOf(error.at) } : {};
  return `${JSON.stringify({ exitCode, ...failure, recipes }, undefined, 2)}\n`;
}

/** `error` is what the run ended with. `file` is relative to `directory`, and so are the files that the JSON names. */
export function writeJson(rows: readonly Row[], error: JrError | undefined, file: string, directory: string): void {
  const json = jsonOf(rows, error, directory);
  if (file === '-') return printReserved(json);
  const path = resolve(directory, file);
  attempt(`write the report to \`${file}\``, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, json);
  });
}
