// Finds text that may start `just`, for the questions where a missed call costs more than a wrong guess.
import { textOf } from '../diagnostics/source.js';
import { remembered } from '../system/remembered.js';
import { lintedLineageOf, type LintedModule } from './project.js';
import { referencesIn } from './references.js';

const PROGRAM = /(?<![\w.-])(?:just|jr|just_executable)(?![\w-]|\.(?!exe))/i;

/** The variables whose values mention the program, directly or through other variables. */
function programVariablesOf({ model }: LintedModule): Set<string> {
  const names = new Set<string>();
  // Each assignment comes after those that it refers to.
  for (const [name, item] of model.assignments) {
    const text = textOf(item.span);
    // The output of a command that merely runs just is not the program.
    if (/`(?!which |command -v )|shell\(/.test(text)) continue;
    if (PROGRAM.test(text) || referencesIn(item).some((used) => names.has(used.name))) names.add(name);
  }
  return names;
}

const variablesByModule = new WeakMap<LintedModule, Set<string>>();

/** The offset in `text` after each word that may stand for the program: its name, or a variable that holds it. */
export function programEndsIn(text: string, module: LintedModule): number[] {
  const variables = lintedLineageOf(module).map((each) => remembered(variablesByModule, each, programVariablesOf));
  return [...text.matchAll(/\.?[A-Za-z_][\w-]*(?:\.\w+)?/g)]
    .filter(([word]) => PROGRAM.test(word) || variables.some((names) => names.has(word)))
    .map(({ 0: word, index }) => index + word.length);
}
