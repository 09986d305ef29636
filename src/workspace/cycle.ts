// The error for packages that use each other, with the line of `package.json` behind each step.
import { join, relative } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { slashed } from '../fileset/paths.js';
import { type Link, type Manifests, nameOf } from './manifest.js';
import { MANIFEST } from './top.js';

/** The number of the line that has the key `name` in the top-level object `field`. The text must be valid JSON. */
function lineNumberOf(text: string, { field, name }: Link): number {
  const keys: string[] = [];
  let [depth, offset] = [0, 0];
  for (const { 0: token, 1: string, 2: colon, index } of text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}]/g)) {
    if (string === undefined) depth += token === '{' ? 1 : -1;
    if (colon === undefined) continue;
    keys[depth] = JSON.parse(string!) as string;
    // Of two equal keys, JSON keeps the last.
    if (depth === 2 && keys[1] === field && keys[2] === name) offset = index;
  }
  return text.slice(0, offset).split('\n').length;
}

export async function cycleError(
  directories: readonly string[],
  top: string,
  manifests: Manifests,
  linksOf: (directory: string) => Promise<readonly Link[]>,
): Promise<JrError> {
  const names: string[] = [];
  const steps: string[] = [];
  for (const [index, directory] of directories.entries()) {
    const file = join(directory, MANIFEST);
    names.push(nameOf(await manifests.read(file)) ?? slashed(relative(top, directory)));
    const used = directories[(index + 1) % directories.length];
    const text = (await manifests.readText(file)) ?? '';
    for (const line of (await linksOf(directory)).filter((each) => each.directory === used)) {
      const place = `${slashed(relative(top, file))}:${lineNumberOf(text, line)}`;
      steps.push(`\n  ${place}: ${JSON.stringify(line.name)}: ${JSON.stringify(line.specifier)} in ${line.field}`);
    }
  }
  return new JrError(`packages use each other in a cycle: \`${[...names, names[0]].join(' -> ')}\`${steps.join('')}`, {
    help: [
      'remove one of these dependencies, for example by moving the code that both need to a new package',
      'or move one to the top `package.json`: every package can still import it, but jr no longer waits for it or counts its files',
    ],
  });
}
