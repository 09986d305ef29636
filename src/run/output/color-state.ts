import { RESET, sgrSequence } from '../../system/style.js';

const SGR_SEQUENCE = /\x1b\[([\d;:]*)m/g;
const EXTENDED_COLORS = [38, 48, 58];

/** The codes that set an attribute, after the code that ends it. Only one code of each list is in force at a time. */
const EXCLUSIVE: readonly (readonly [end: number, ...starts: number[]])[] = [
  [23, 3],
  [24, 4, 21],
  [25, 5, 6],
  [27, 7],
  [28, 8],
  [29, 9],
  [39, 30, 31, 32, 33, 34, 35, 36, 37, 38, 90, 91, 92, 93, 94, 95, 96, 97],
  [49, 40, 41, 42, 43, 44, 45, 46, 47, 48, 100, 101, 102, 103, 104, 105, 106, 107],
  [55, 53],
  [59, 58],
];
const ENDED_BY = new Map(EXCLUSIVE.flatMap(([end, ...starts]) => starts.map((start) => [start, end] as const)));
const BOLD = 1;
const FAINT = 2;
const NORMAL_WEIGHT = 22;

export function withoutColors(text: string): string {
  return text.replace(SGR_SEQUENCE, '');
}

/** The colours and styles that a stream's text has left switched on. */
export class ColorState {
  /**
   * The attributes by the code that ends each. Bold and faint can be on together, so each is listed under its own code.
   */
  private readonly attributes = new Map<number, string>();

  get isPlain(): boolean {
    return this.attributes.size === 0;
  }

  /**
   * Notes the text's colour codes. The returned text starts in the colours that were on before it, and leaves none on.
   */
  enclose(text: string): string {
    const opening = sgrSequence([...this.attributes.values()].join(';'));
    this.follow(text);
    return opening + text + (this.isPlain ? '' : RESET);
  }

  follow(text: string): void {
    if (!text.includes('\x1b')) return;
    for (const [, list] of text.matchAll(SGR_SEQUENCE)) {
      const parameters = list!.split(';');
      while (parameters.length > 0) {
        // `38;5;N` and `38;2;R;G;B` are one colour each.
        const isExtended = EXTENDED_COLORS.includes(Number(parameters[0]));
        const extendedLength = Number(parameters[1]) === 5 ? 3 : 5;
        this.apply(parameters.splice(0, isExtended ? extendedLength : 1).join(';'));
      }
    }
  }

  private apply(parameter: string): void {
    const { attributes } = this;
    const code = Number.parseInt(parameter) || 0;
    const end = ENDED_BY.get(code);
    if (code === 0) attributes.clear();
    else if (code === BOLD || code === FAINT) attributes.set(code, parameter);
    else if (code === NORMAL_WEIGHT) for (const weight of [BOLD, FAINT]) attributes.delete(weight);
    else if (end !== undefined) attributes.set(end, parameter);
    else attributes.delete(code);
  }
}
