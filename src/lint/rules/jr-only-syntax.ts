// What jr accepts, and what would stop a colleague who runs the same justfile with just.
import { workingDirectoryOf } from '../../model/queries.js';
import { hasAttribute, isEnabledOn } from '../../syntax/attribute-table.js';
import { isShebang } from '../../syntax/line.js';
import type { ParsedFile } from '../../syntax/recover.js';
import { type Decoded, strayBytes } from '../../system/files/encoding.js';
import { isFile } from '../../system/files/files.js';
import { joinPath } from '../../system/files/paths.js';
import { shellKind } from '../../system/process/interpreters.js';
import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { longChainsIn } from '../long-chains.js';
import { definitionOf, type LintedRecipe } from '../project.js';
import { isMeantForWindows } from '../shell/dialect.js';
import type { Subject } from '../subject.js';
import { firstTokenAt, fragmentSpans } from '../tokens.js';

/** A name with another ending, such as `cmd.exe` or `run.sh`, is for Windows or is a file of the project. */
const BARE_PROGRAM = /^([A-Za-z][\w+-]*(?:\.\d+)*)(?:[ \t]+(.*))?$/s;
const WINDOWS_DEVICE = /^(?:aux|con|nul|prn|com[1-9]|lpt[1-9])$/i;

function* equalsSigns({ ast, tokens }: ParsedFile): Iterable<Problem> {
  for (const item of ast.items) {
    if (item.kind !== 'assignment' && item.kind !== 'alias') continue;
    const at = tokens[firstTokenAt(tokens, item.name.end)]!;
    if (at.kind !== '=') continue;
    const message = `only jr accepts \`=\` in an ${item.kind}, so just cannot read this file`;
    yield { at, message, help: 'write `:=`', fix: { ...replacement(at, ':='), isSafe: true } };
  }
}

function otherEncoding({ ast: { source }, errors }: ParsedFile, { text, encoding }: Decoded): Problem | undefined {
  const stray = text.search(strayBytes());
  // Outside a comment, such a byte is an error in jr too.
  if (errors.some(({ at }) => at!.start === stray)) return undefined;
  const start = Math.max(0, stray);
  return {
    at: { source, start, end: stray < 0 ? start : start + 1 },
    message: `just cannot read this file, because ${encoding === 'utf-8' ? 'it is not UTF-8' : 'it is in UTF-16'}`,
    help: 'save the file as UTF-8',
  };
}

/** The text after `#!`, with the value of a `{{…}}` that is a plain string or a variable for one. */
function shebangText(recipe: LintedRecipe): string {
  const texts = recipe.node.body[0]!.fragments.map((fragment) => {
    if (typeof fragment === 'string') return fragment;
    const isVariable = fragment.kind === 'variable' && definitionOf(fragment.name.text, recipe) === 'variable';
    const value = isVariable ? recipe.module.model.assignments.get(fragment.name.text)!.value : fragment;
    return value.kind === 'string' ? value.value : '{{…}}';
  });
  return texts.join('').slice('#!'.length).trim();
}

/** Windows has no shebangs of its own, and there just looks a bare name up on `PATH` too. */
function bareShebang(recipe: LintedRecipe): Problem | undefined {
  const { node, file, module, settings, isScript } = recipe;
  const line = node.body[0];
  if (!isScript || !isShebang(line) || hasAttribute(node, 'script') || isMeantForWindows(recipe)) return undefined;
  const [text, program, args] = BARE_PROGRAM.exec(shebangText(recipe)) ?? [];
  if (program === undefined || (shellKind(program) !== 'other' && program !== 'pwsh')) return undefined;
  if (isFile(joinPath(workingDirectoryOf({ ...module.model, settings }), program))) return undefined;
  const at = { source: line!.source, start: line!.start, end: fragmentSpans(line!, file.tokens).at(-1)!.end };
  const portable = `#!/usr/bin/${program === 'env' ? '' : args === undefined ? 'env ' : 'env -S '}${text}`;
  return {
    at,
    message: `only jr looks for \`${program}\` on \`PATH\` here; outside Windows, just needs a path in a shebang`,
    help: `write \`${portable}\``,
    fix:
      line!.fragments.length === 1 ? { ...replacement(at, portable), effect: 'needs `cygpath` on Windows' } : undefined,
  };
}

/** just names a script's file after its recipe. */
function deviceName({ node, isScript }: LintedRecipe): Problem | undefined {
  if (!isScript || !WINDOWS_DEVICE.test(node.name.text) || !isEnabledOn(node, 'windows')) return undefined;
  return {
    at: node.name,
    message: `just cannot run this script on Windows, where \`${node.name.text}\` is the name of a device`,
    help: `rename the recipe, and keep the old name as \`alias ${node.name.text} := …\``,
  };
}

export function* jrOnlySyntax({ modules, recipes, notUtf8 }: Subject): Iterable<Problem> {
  yield* [...notUtf8].flatMap(([file, decoded]) => otherEncoding(file, decoded) ?? []);
  for (const file of new Set(modules.flatMap(({ files }) => files))) yield* equalsSigns(file);
  for (const recipe of recipes) yield* [bareShebang(recipe), deviceName(recipe)].filter((each) => each !== undefined);
  for (const module of modules) yield* longChainsIn(module);
}
