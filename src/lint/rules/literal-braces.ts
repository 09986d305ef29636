import { textOf } from '../../diagnostics/source.js';
import { type LiteralBraces, literalBracesIn } from '../braces.js';
import { insertion } from '../edits.js';
import type { Problem } from '../finding.js';
import type { LintedModule } from '../project.js';
import type { Subject } from '../subject.js';

/** Whether the justfile fills such a placeholder in itself, with `replace()` or sed. */
function isPlaceholder(braces: string, { files }: LintedModule): boolean {
  const searches = [`'${braces}',`, `"${braces}",`];
  return files.some(
    ({ ast: { source } }) =>
      (source.text.includes('replace') && searches.some((search) => source.text.includes(search))) ||
      source.text.includes(`{{${braces}`),
  );
}

function problemOf({ literal, spans }: LiteralBraces): Problem {
  const at = spans[0]!;
  const message = `\`${textOf(at)}\` stays as it is, because a ${literal.kind} is not interpolated`;
  if (literal.kind === 'backtick') return { at, message, help: 'pass the value to `shell(\'… "$1"\', value)`' };
  if (literal.expanded) return { at, message, help: 'join the parts with `+` or `/`' };
  // Between double quotes, the quotes of an argument have backslashes, which an interpolation does not take.
  const isPlain = spans.every((span) => !textOf(span).includes('\\'));
  const edits = [insertion(at.source, literal.span.start, 'f')];
  return {
    at,
    message,
    help: 'put `f` before the opening quote, or join the parts with `+` or `/`',
    fix: isPlain ? { title: 'Make it a format string', edits, effect: 'changes its value' } : undefined,
  };
}

export function* literalBraces({ modules }: Subject): Iterable<Problem> {
  for (const module of modules) {
    for (const item of module.items) {
      for (const braces of literalBracesIn(item, module)) {
        const namesItself = item.kind === 'assignment' && braces.names.includes(item.name.text);
        if (!namesItself && !braces.spans.some((span) => isPlaceholder(textOf(span), module))) yield problemOf(braces);
      }
    }
  }
}
