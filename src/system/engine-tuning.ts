// V8's defaults suit a program that runs for long. Compiling a large justfile is one short burst.
import { v8Module } from './builtin.js';
import { IS_STANDALONE } from './runtime.js';

interface Tuning {
  readonly fromCharacters: number;
  readonly flag: string;
  readonly usualFlag: string;
}

/** A short justfile needs none. */
const TUNINGS: readonly Tuning[] = [
  // Starting the optimising compiler takes as long as the parsing that sets it off, and its code comes too late.
  { fromCharacters: 8 * 1024, flag: '--no-opt', usualFlag: '--opt' },
  // The tree is all kept, so a growing young generation would only be more fresh memory to copy it through.
  { fromCharacters: 128 * 1024, flag: '--semi-space-growth-factor=1', usualFlag: '--semi-space-growth-factor=2' },
];

/** V8 prints an error for a flag that it does not know. This is the V8 of Node 24. */
const NEWEST_KNOWN_V8 = 13;

function mayTune(): boolean {
  // Whoever gives Node options has made choices that these flags could undo.
  const hasOptions = Boolean(process.env['NODE_OPTIONS']) || process.execArgv.length > 0;
  return !IS_STANDALONE && !hasOptions && parseInt(process.versions.v8) <= NEWEST_KNOWN_V8;
}

/** Sets V8's flags for the amount of text that is being compiled. */
export class EngineTuning {
  private characters = 0;
  private current: Tuning | undefined;
  private hasEnded = false;

  /** Told of each text before it is parsed. */
  expect(text: string): void {
    if (this.hasEnded) return;
    this.characters += text.length;
    this.use(TUNINGS.findLast(({ fromCharacters }) => this.characters >= fromCharacters));
  }

  /** Must follow, since V8 refuses a code cache under other flags than it was made with. */
  end(): void {
    this.hasEnded = true;
    this.use(undefined);
  }

  private use(tuning: Tuning | undefined): void {
    if (tuning === this.current || !mayTune()) return;
    if (this.current) v8Module().setFlagsFromString(this.current.usualFlag);
    if (tuning) v8Module().setFlagsFromString(tuning.flag);
    this.current = tuning;
  }
}
