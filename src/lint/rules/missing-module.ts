import { basename, dirname } from 'node:path';
import { ticked } from '../../diagnostics/phrases.js';
import { wayBetween } from '../../load/justfiles.js';
import { possibleFiles } from '../../load/module-file.js';
import type { Module } from '../../model/justfile.js';
import { ancestors } from '../../system/files/paths.js';
import type { Problem } from '../finding.js';
import { isWhole } from '../project.js';
import type { Subject } from '../subject.js';

/** A `mod` line that is named after the directory, or after its whole path if the root has that name already. */
function lineFor(way: string, root: Module): string {
  const nameFor = (text: string): string => text.replaceAll(/[^\w-]+/g, '-').replace(/^(?![a-z_])/i, '_');
  const short = nameFor(basename(way));
  const isTaken = root.modules.has(short) || root.recipes.has(short) || root.aliases.has(short);
  return `mod ${isTaken ? nameFor(way) : short} '${way}'`;
}

export function* missingModule({ modules, leftOut }: Subject): Iterable<Problem> {
  if (leftOut.withoutModule.length === 0 || !modules.every(isWhole)) return;
  const { model: root, items } = modules[0]!;
  // A line also counts if it is for another platform, imports the package's justfile, or loads a file deeper in it.
  const links = modules
    .flatMap((module) => module.items)
    .filter((item) => item.kind === 'module' || item.kind === 'import');
  const named = new Set(links.flatMap(possibleFiles).flatMap((file) => [...ancestors(dirname(file))]));
  const ways = leftOut.withoutModule
    .filter((directory) => !named.has(directory))
    .map((directory) => wayBetween(root.directory, directory));
  const last = items.findLast((item) => item.kind === 'module');
  if (ways.length === 0 || !last) return;
  const subject = ways.length === 1 ? `package \`${ways[0]}\` has` : `packages ${ticked(ways, 'and')} each have`;
  yield {
    at: last.name,
    message: `${subject} a justfile but no \`mod\` line`,
    help: `add ${ticked(
      ways.map((way) => lineFor(way, root)),
      'and',
    )}, since a \`*\` reaches only modules`,
  };
}
