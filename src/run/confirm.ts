import { JrError } from '../diagnostics/error.js';
import { trim } from '../diagnostics/text.js';
import { joined } from '../model/value.js';
import type { Attribute } from '../syntax/ast.js';
import { STDERR, write } from '../system/output.js';
import { readLine } from '../system/prompt.js';
import type { Job } from './job.js';

export async function confirm({ recipe, headerEvaluator, supervisor }: Job, { args: [prompt] }: Attribute): Promise<void> {
  write(STDERR, `${prompt ? joined(await headerEvaluator.value(prompt)) : `Run recipe \`${recipe.name}\`?`} `);
  const answer = trim(await readLine(supervisor)).toLowerCase();
  if (answer !== 'y' && answer !== 'yes') throw new JrError(`recipe \`${recipe.name}\` was not confirmed`, { help: '`--yes` answers every prompt' });
}
