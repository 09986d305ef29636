// ShellCheck's findings, at their places in the justfile.
import type { Inspection } from '../load/inspect.js';
import { isEnabledOn } from '../syntax/attribute-table.js';
import { allowancesIn, withoutAllowed } from './allow.js';
import type { Finding } from './finding.js';
import { checkRules, inSourceOrder } from './lint.js';
import { hasWindowsSyntax, mayBeOnlyForWindows } from './shell/dialect.js';
import { isComment, type Script } from './shell/scripts.js';
import { type Document, documentsOf, rangeIn } from './shellcheck/documents.js';
import { type Comment, findShellCheck, runShellCheck } from './shellcheck/process.js';
import { isArtefact, isRepeat } from './shellcheck/relevance.js';
import { isWanted, settingsAbove } from './shellcheck/settings.js';
import { subjectOf } from './subject.js';

/** `pwsh -c '…'` counts too, since ShellCheck would take PowerShell's `$` for the shell's. */
function mayBePowerShell({ recipe, siblings, code }: Script): boolean {
  if (mayBeOnlyForWindows(recipe) || /^\s*(?:powershell|pwsh)(?:\.exe)? /i.test(code.text)) return true;
  return isEnabledOn(recipe.node, 'windows') && siblings.some((input) => hasWindowsSyntax(input.code.text));
}

function checkable(scripts: readonly Script[], { files }: Inspection): Script[] {
  const allowances = new Map(
    files.map((file) => [file, allowancesIn(file).filter(({ rule }) => rule === 'shellcheck')]),
  );
  return scripts.filter((script) => {
    const { shell, recipe } = script;
    if (shell.dialect === 'other' || (!recipe.isScript && (isComment(script) || mayBePowerShell(script)))) return false;
    return !allowances.get(recipe.file)!.some((allowance) => (allowance.recipe ?? recipe.node) === recipe.node);
  });
}

/** The comments that every version of their script has. */
function agreedOn(comments: readonly Comment[], documents: readonly Document[]): Comment[] {
  const keyOf = (file: number, { code, line, column }: Comment): string => `${file} ${code} ${line} ${column}`;
  const keys = new Set(comments.map((comment) => keyOf(Number(comment.file), comment)));
  return comments.filter((comment) => {
    const index = Number(comment.file);
    const script = documents[index]?.script;
    if (!script || documents[index - 1]?.script === script) return false;
    return documents[index + 1]?.script !== script || keys.has(keyOf(index + 1, comment));
  });
}

/** None if ShellCheck is not installed. Rejects with a `JrError` if it is, but does not work. */
export async function checkWithShellCheck(inspection: Inspection): Promise<Finding[]> {
  const program = findShellCheck();
  if (program === undefined) return [];
  const subject = subjectOf(inspection);
  const documents = checkable(subject.scripts, inspection).flatMap(documentsOf);
  if (documents.length === 0) return [];
  const settings = settingsAbove(inspection.root.directory);
  const comments = await runShellCheck(
    program,
    documents.map(({ text }) => text),
    settings?.text,
  );

  // Allowed findings count too, or allowing one would bring it back under another name.
  const own = checkRules(subject, { strict: false });
  const findings: Finding[] = [];
  for (const comment of agreedOn(comments, documents)) {
    const document = documents[Number(comment.file)]!;
    const range = rangeIn(document, comment);
    if (!range || !isWanted(comment, settings) || isArtefact(comment, range, document.script)) continue;
    const at = document.script.code.spanOf(range);
    if (own.some((finding) => isRepeat(comment.code, at, finding))) continue;
    const rule = `SC${comment.code}`;
    const help = `ShellCheck explains it at https://www.shellcheck.net/wiki/${rule}`;
    findings.push({ rule, severity: 'advice', at, message: comment.message, help });
  }
  return inSourceOrder(inspection, withoutAllowed(inspection, findings));
}

/** For an editor, where a ShellCheck that does not work is no reason to stop. */
export function shellcheckFindings(inspection: Inspection): Promise<Finding[]> {
  return checkWithShellCheck(inspection).catch(() => []);
}
