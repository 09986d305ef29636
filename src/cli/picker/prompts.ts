import { isCancel } from '@clack/prompts';

/** Prompts go to standard error, so that standard output holds only what the recipe prints. */
export const output = process.stderr;

export class Cancelled extends Error {}

export async function answerTo<T>(prompt: Promise<T>): Promise<Exclude<T, symbol>> {
  const answer = await prompt;
  if (isCancel(answer)) throw new Cancelled();
  return answer as Exclude<T, symbol>;
}
