export { durationProblem } from '../model/duration.js';

export function jobsProblem(text: string): string | undefined {
  return /^\+?\d+$/.test(text) && Number(text) > 0 && BigInt(text) < 2n ** 64n
    ? undefined
    : 'it must be a whole number, and more than zero';
}
