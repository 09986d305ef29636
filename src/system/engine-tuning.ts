// V8's defaults suit a program that runs for long. Compiling a large justfile, or restoring many files, is one short burst.
import { v8Module } from './builtin.js';
import { IS_STANDALONE } from './runtime.js';

interface Tuning {
  readonly flags: string;
  readonly usualFlags: string;
}

const NO_OPTIMISER: Tuning = { flags: '--no-opt', usualFlags: '--opt' };

/** A short justfile needs none. */
const TUNINGS_FOR_TEXT: readonly (Tuning & { readonly fromCharacters: number })[] = [
  // Starting the optimising compiler takes as long as the parsing that sets it off, and its code comes too late.
  { fromCharacters: 8 * 1024, ...NO_OPTIMISER },
  // The tree is all kept, so a growing young generation would only be more fresh memory to copy it through.
  // With inlining, the optimising compiler works for longer than the whole job takes.
  {
    fromCharacters: 128 * 1024,
    flags: '--semi-space-growth-factor=1 --no-turbo-inlining',
    usualFlags: '--semi-space-growth-factor=2 --turbo-inlining',
  },
];

/** V8 prints an error for a flag that it does not know. This is the V8 of Node 24. */
const NEWEST_KNOWN_V8 = 13;

let current: Tuning | undefined;
let isShortRun = false;

function mayTune(): boolean {
  // Whoever gives Node options has made choices that these flags could undo.
  const hasOptions = Boolean(process.env['NODE_OPTIONS']) || process.execArgv.length > 0;
  return !IS_STANDALONE && !hasOptions && parseInt(process.versions.v8) <= NEWEST_KNOWN_V8;
}

function use(tuning: Tuning | undefined): void {
  if (tuning === current || !mayTune()) return;
  if (current) v8Module().setFlagsFromString(current.usualFlags);
  if (tuning) v8Module().setFlagsFromString(tuning.flags);
  current = tuning;
}

/** For loading a part of jr, since V8 refuses a code cache under other flags than it was made with. */
export function withUsualFlags<T>(work: () => T): T {
  const tuning = current;
  use(undefined);
  try {
    return work();
  } finally {
    use(tuning);
  }
}

/** While jr's own threads keep every core busy, the optimising compiler takes more time from them than it saves. */
export function tuneForBusyCores(areBusy: boolean): void {
  use(areBusy || isShortRun ? NO_OPTIMISER : undefined);
}

/** A few hundred cached recipes set the optimising compiler off, and have been checked before its code pays. */
export function tuneForShortRun(): void {
  isShortRun = true;
  use(NO_OPTIMISER);
}

/** Sets V8's flags for the amount of text that is being compiled. */
export class EngineTuning {
  private characters = 0;
  private hasEnded = false;

  /** Told of each text before it is parsed. */
  expect(text: string): void {
    if (this.hasEnded) return;
    this.characters += text.length;
    use(TUNINGS_FOR_TEXT.findLast(({ fromCharacters }) => this.characters >= fromCharacters));
  }

  end(): void {
    this.hasEnded = true;
    use(undefined);
  }
}
