// The error for packages that use each other, with the line of `package.json` behind each step.
import { JrError } from '../diagnostics/error.js';
import { pathFrom } from '../system/files/relative.js';
import { type Link, type Manifests, nameOf } from './manifest.js';
import type { Package } from './members.js';
import type { Workspace } from './workspace.js';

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
  users: readonly Package[],
  workspace: Workspace,
  manifests: Manifests,
): Promise<JrError> {
  const fromTop = (path: string): string => pathFrom(workspace.root.directory, path) || '.';
  const names = users.map(({ manifest, directory }) => nameOf(manifest) ?? fromTop(directory));
  const steps: string[] = [];
  for (const [index, user] of users.entries()) {
    const used = users[(index + 1) % users.length]!;
    const text = (await manifests.readText(user.file)) ?? '';
    for (const line of (await workspace.linksOf(user)).filter(({ directory }) => directory === used.directory)) {
      const place = `${fromTop(user.file)}:${lineNumberOf(text, line)}`;
      steps.push(`\n  ${place}: ${JSON.stringify(line.name)}: ${JSON.stringify(line.specifier)} in ${line.field}`);
    }
  }
  return new JrError(`packages use each other in a cycle: \`${[...names, names[0]].join(' -> ')}\`${steps.join('')}`, {
    help: [
      'remove one of these dependencies, for example by moving the code that both need to a new package',
      "or move one of them to the workspace's root `package.json`: every package can still import that dependency, " +
        'but jr no longer builds it first or counts its files as inputs',
    ],
  });
}
