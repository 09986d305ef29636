// Calls such as `just docker/build`, whose justfile need not be loaded with the one that calls it.
import { contains, textOf } from '../diagnostics/source.js';
import { callsInto, type JustCall, justCallsIn } from '../lint/nested-call.js';
import { subjectOf } from '../lint/subject.js';
import type { Name } from '../syntax/ast.js';
import type { Meaning, Place } from './lookup.js';
import { type Occurrence, symbolKeyOf } from './occurrences.js';
import type { Project } from './project.js';
import { namesInCall } from './shell-names.js';
import type { Workspace } from './workspace.js';

function callsIn({ inspection }: Project): JustCall[] {
  const subject = subjectOf(inspection);
  return justCallsIn(subject, subject);
}

/** What the names in the calls mean in `callee`. */
function meaningsIn(calls: readonly JustCall[], callee: Project): Meaning[] {
  const subject = subjectOf(callee.inspection);
  return callsInto(subject, calls)
    .flatMap((call) => namesInCall(call, subject))
    .map(({ name, namespace, module }) => ({
      name,
      namespace,
      module,
      key: symbolKeyOf(module, namespace, name.text),
    }));
}

/** Whether the cursor is on the `docker/` of `docker/build`, and not on a variable in it. */
function isOnDirectory({ directory, script }: JustCall, offset: number): boolean {
  const span = directory && script.code.spanOf(directory.word);
  if (!span || textOf(span).includes('{{')) return false;
  return (
    span.start <= offset && offset < span.start + (textOf(span).lastIndexOf('/') + 1 || Infinity) && offset <= span.end
  );
}

/** The path of the justfile for a call's directory at the cursor, or the meaning of a name in another justfile. */
export async function calledAt(
  { project, ast, offset }: Place,
  workspace: Workspace,
): Promise<string | { readonly project: Project; readonly meaning: Meaning } | undefined> {
  const call = callsIn(project).findLast(({ script, command }) => {
    const span = script.code.spanOf(command.node);
    return span.source === ast.source && contains(span, offset);
  });
  if (call && isOnDirectory(call, offset)) return call.justfile;
  if (!call || project.astOf(call.justfile)) return undefined;
  const callee = await workspace.projectOf(call.justfile);
  const meaning = meaningsIn([call], callee).find(({ name }) => contains(name, offset));
  return meaning && { project: callee, meaning };
}

/** The calls of the thing that has these `references`, in the workspace's justfiles that do not load it. */
export async function outsideReferences(
  references: readonly Occurrence[],
  projects: readonly Project[],
  workspace: Workspace,
): Promise<{ readonly project: Project; readonly name: Name }[]> {
  const keys = new Set(references.filter(({ namespace }) => namespace !== 'parameter').map(({ key }) => key));
  if (keys.size === 0) return [];
  const spotOf = ({ source, start }: Name): string => `${start} ${source.path}`;
  const seen = new Set(references.map(({ name }) => spotOf(name)));
  const found = [];
  const { text } = references[0]!.name;
  for (const project of [...projects, ...(await workspace.othersThan(projects))]) {
    if (!project.inspection.files.some(({ ast }) => ast.source.text.includes(text))) continue;
    const calls = callsIn(project);
    for (const { name, key } of projects.flatMap((callee) => meaningsIn(calls, callee))) {
      if (!keys.has(key) || seen.has(spotOf(name))) continue;
      seen.add(spotOf(name));
      found.push({ project, name });
    }
  }
  return found;
}
