import { nearest } from '../../diagnostics/suggest.js';
import { findModule } from '../../model/lookup.js';
import { guess } from '../edits.js';
import type { Problem } from '../finding.js';
import { isProbe } from '../nested-call.js';
import { isWhole, type LintedModule } from '../project.js';
import type { Subject } from '../subject.js';

function mayHaveVariable(module: LintedModule, name: string): boolean {
  return !isWhole(module) || module.items.some((item) => item.kind === 'assignment' && item.name.text === name);
}

export function* unknownOverride(subject: Subject): Iterable<Problem> {
  for (const call of subject.calls.filter((each) => !isProbe(each))) {
    for (const { name, word } of call.overrides) {
      const path = name.split('::');
      const model = findModule(call.target.model, path.slice(0, -1));
      const module = subject.modules.find((each) => each.model.ast === model?.ast);
      if (!module || mayHaveVariable(module, path.at(-1)!)) continue;
      const { pos, text } = word;
      const at = call.script.code.spanOf(text.startsWith(name) ? { pos, end: pos + name.length } : word);
      const near = nearest(path.at(-1)!, module.model.assignments.keys());
      const meant = near && path.with(-1, near).join('::');
      yield {
        at,
        message: `this justfile has no variable \`${name}\` to set`,
        help: meant ? `did you mean \`${meant}\`?` : `define it, or put \`${name}=…\` before the command to export it`,
        fix: meant ? guess(at, meant) : undefined,
      };
    }
  }
}
