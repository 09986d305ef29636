// The fixes for errors. Errors are plain data, so what to do about one is read from its text.
import type { JrError } from '../diagnostics/error.js';
import { type Span, textOf } from '../diagnostics/source.js';
import { inspectedModules, type Inspection } from '../load/inspect.js';
import { guess, insertion, lineEndOf, replacement } from './edits.js';
import type { Fix } from './finding.js';
import { withKeyHelp } from './key-help.js';

/** The word that a suggestion replaces: an alias is blamed for its target, and a string for the last name in it. */
function misspeltWord(at: Span, { files }: Inspection): Span {
  const items = files.find(({ ast }) => ast.source.path === at.source.path)?.ast.items;
  const alias = items?.find((item) => item.kind === 'alias' && item.name === at);
  if (alias?.kind === 'alias') return alias.target.at(-1)!;
  const inString = /^['"]+(?:.*::)?(.*?)['"]+$/d.exec(textOf(at))?.indices![1];
  return inString ? { ...at, start: at.start + inString[0], end: at.start + inString[1] } : at;
}

/** Below a shebang, and in Markdown inside the first block. */
function addedSettings({ source }: Span, names: readonly string[]): Fix {
  const top = /^\uFEFF?(?:#!.*\r?\n)?(?:\r?\n)*/.exec(source.text)![0].length;
  const lines = names.map((name) => `set ${name}`);
  const title = `Add \`${lines.join('` and `')}\``;
  return { title, edits: [insertion(source, top, [...lines, ''].join(lineEndOf(source)))] };
}

function addedLists(at: Span, inspection: Inspection): Fix {
  const module = inspectedModules(inspection).find(({ files }) => files.includes(at.source.path)) ?? inspection.root;
  return {
    ...addedSettings(at, module.settings.unstable ? ['lists'] : ['unstable', 'lists']),
    effect: 'changes the whole module: `path_exists()` and its like no longer give "false", and `*args` becomes a list',
  };
}

export function fixForError(error: JrError, inspection: Inspection): Fix | undefined {
  const { at, message, help } = withKeyHelp(error);
  if (!at) return undefined;
  const suggestion = /^did you mean `(.*)`\?$/.exec(help[0] ?? '')?.[1];
  if (suggestion !== undefined) return guess(misspeltWord(at, inspection), suggestion);
  const fromEnvironment = /^to read an environment variable, write `(.*)`$/.exec(help[0] ?? '')?.[1];
  if (fromEnvironment !== undefined)
    return { ...replacement(at, fromEnvironment), effect: 'takes the value from the environment' };
  // The setting only lifts this error.
  if (message.endsWith(' is unstable')) return { ...addedSettings(at, ['unstable']), isSafe: true };
  return message.endsWith(' needs `set lists`') ? addedLists(at, inspection) : undefined;
}
