import type { Inspection } from '../load/inspect.js';
import { type Project, projectOf } from './project.js';
import { type ShellCode, shellCodeOf } from './shell/scripts.js';

/** All that a rule is given. */
export type Subject = Project & ShellCode & Pick<Inspection, 'platformErrors'>;

export function subjectOf(inspection: Inspection): Subject {
  const project = projectOf(inspection);
  return { ...project, ...shellCodeOf(project.recipes), platformErrors: inspection.platformErrors };
}
