// Whether a recipe may write a file that another recipe reads. The answer comes from the patterns, since the file may
// not exist yet.
import { isFile } from '../system/files/files.js';
import { FileSet } from './file-set.js';
import type { Pattern } from './pattern.js';

/**
 * Returns the `.css` of `dist/*.css`, or undefined unless the pattern's last name has a wildcard and ends in an
 * extension.
 */
function extensionOf({ text }: Pattern): string | undefined {
  return /[*?][^/]*?(\.\w+)$/.exec(text)?.[1];
}

function patternsMayOverlap(input: Pattern, output: Pattern): boolean {
  const [read, written] = [extensionOf(input), extensionOf(output)];
  if (read !== undefined && written !== undefined && read !== written) return false;
  const [inputs, outputs] = [new FileSet([input]), new FileSet([output])];
  // Nothing lies below an output that is a file.
  if (output.routes.every(({ isLiteral, base }) => isLiteral && isFile(base)))
    return outputs.bases.some((base) => inputs.matches(base));
  return inputs.mayOverlap(outputs) && outputs.mayOverlap(inputs);
}

/** Whether outputs match the input patterns now, and `jr:gitignore` leaves out every one of them. */
function areAllIgnored(inputs: FileSet, outputs: FileSet): boolean {
  const { unfiltered } = inputs;
  const matched = unfiltered === inputs ? [] : outputs.entries().filter((path) => unfiltered.matches(path));
  return matched.length > 0 && !matched.some((path) => inputs.matches(path));
}

/** Returns false only if the outputs cannot be among the inputs. */
export function mayRead(inputs: FileSet, outputs: FileSet): boolean {
  return (
    inputs.mayOverlap(outputs) &&
    outputs.mayOverlap(inputs) &&
    inputs.included.some((input) => outputs.included.some((output) => patternsMayOverlap(input, output))) &&
    !areAllIgnored(inputs, outputs)
  );
}
