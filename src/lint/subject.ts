import type { Inspection } from '../load/inspect.js';
import { remembered } from '../system/remembered.js';
import { type NestedCall, nestedCallsIn } from './nested-call.js';
import { type Project, projectOf } from './project.js';
import { type ShellCode, shellCodeOf } from './shell/scripts.js';

/** All that a rule is given. */
export type Subject = Project &
  ShellCode &
  Pick<Inspection, 'notUtf8' | 'platformErrors' | 'leftOut' | 'valuesOf'> & { readonly calls: readonly NestedCall[] };

function newSubject(inspection: Inspection): Subject {
  const project = projectOf(inspection);
  const code = shellCodeOf(project.recipes);
  const { notUtf8, platformErrors, leftOut, valuesOf } = inspection;
  return { ...project, ...code, calls: nestedCallsIn(project, code), notUtf8, platformErrors, leftOut, valuesOf };
}

/** The rules, ShellCheck and the language server share one parse of the shell text. */
const subjects = new WeakMap<Inspection, Subject>();

export function subjectOf(inspection: Inspection): Subject {
  return remembered(subjects, inspection, newSubject);
}
