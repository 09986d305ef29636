import { JrError } from '../../diagnostics/error.js';
import { trim } from '../../diagnostics/text.js';
import { joined } from '../../model/value.js';
import type { Attribute } from '../../syntax/ast.js';
import { ask } from '../../system/process/prompt.js';
import type { Job } from './job.js';

export async function confirm(
  { recipe, headerEvaluator, supervisor }: Job,
  { args: [prompt] }: Attribute,
): Promise<void> {
  const question = prompt ? joined(await headerEvaluator.value(prompt)) : `Run recipe \`${recipe.name}\`?`;
  const answer = trim(await ask(`${question} `, supervisor)).toLowerCase();
  if (answer !== 'y' && answer !== 'yes')
    throw new JrError(`recipe \`${recipe.name}\` was not confirmed`, { help: '`--yes` answers every prompt' });
}
