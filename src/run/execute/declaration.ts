import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { declarationOf } from '../graph/declarations.js';
import type { Job } from './job.js';

/** The files that a job names. `cached` are the paths in its `[cache(outputs)]`. */
export async function declarationOfJob(job: Job, cached?: readonly string[]): Promise<FileDeclaration> {
  return declarationOf(job.recipe, await job.workingDirectory(), cached, await job.extensions());
}
