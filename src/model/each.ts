// The values of a recipe's `jr:each`, and the words by which a person or a dependency names them.
import { JrError } from '../diagnostics/error.js';
import { series } from '../diagnostics/phrases.js';
import { printable } from '../diagnostics/text.js';
import { HOST } from '../system/platform.js';
import { remembered } from '../system/remembered.js';
import type { EachValue } from './justfile.js';

export const ALL_VALUES = '*';

/** A path that starts with a dash gets `./` in front, so that no program takes it for an option. */
export function asArgument(path: string): string {
  return path.startsWith('-') ? `./${path}` : path || '.';
}

/** The first few texts, as in "a, b, c and 5 more". */
export function firstFew(texts: readonly string[], most: number): string {
  const shown = texts.length > most + 1 ? texts.slice(0, most) : texts;
  const more = texts.length > shown.length ? [`${texts.length - shown.length} more`] : [];
  return series([...shown.map(printable), ...more], 'and');
}

export class EachValues {
  private readonly byText = new Map<string, EachValue>();
  private readonly byName = new Map<string, EachValue[]>();
  private readonly byPackage = new Map<string, EachValue>();

  constructor(readonly all: readonly EachValue[]) {
    for (const value of all) {
      this.byText.set(value.text, value);
      if (value.name !== undefined) remembered(this.byName, value.name, () => []).push(value);
      if (value.kind === 'package') this.byPackage.set(value.directory!, value);
    }
  }

  get hasPackages(): boolean {
    return this.byPackage.size > 0;
  }

  ofPackage(directory: string): EachValue | undefined {
    return this.byPackage.get(directory);
  }

  /** A path may be written as a shell completes it, with `./` before it or `/` after it. */
  named(word: string): EachValue | undefined {
    const path = (HOST === 'windows' ? word.replaceAll('\\', '/') : word).replace(/^\.\/(?=.)|(?<=.)\/+$/g, '');
    const byPath = this.byText.get(word) ?? (path === word ? undefined : this.byText.get(asArgument(path)));
    const [byName, namesake] = this.byName.get(word) ?? [];
    if (byPath || !namesake) return byPath ?? byName;
    throw new JrError(`more than one package is called \`${printable(word)}\``, {
      help: `name the package by its directory, such as \`${byName!.text}\` or \`${namesake.text}\``,
    });
  }
}
