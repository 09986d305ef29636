// Hides secrets in what a command prints, however its output is cut into chunks.
import { partsCoveredBy } from '../../diagnostics/text.js';
import type { Consumer } from '../../system/process/command.js';
import { HIDDEN, knownSecrets } from '../../system/secrets.js';
import { bytesOf, textOf } from './text.js';

/** Where the longest end of the text starts that is also the start of a secret. */
function startOfUnfinished(text: string, secrets: readonly string[]): number {
  let start = text.length;
  for (const secret of secrets) {
    let at = text.indexOf(secret[0]!, text.length - secret.length + 1);
    while (at >= 0 && at < start && !secret.startsWith(text.slice(at))) at = text.indexOf(secret[0]!, at + 1);
    if (at >= 0 && at < start) start = at;
  }
  return start;
}

export class SecretFilter {
  private held = '';

  constructor(private readonly next: Consumer) {}

  readonly take: Consumer = (chunk) => this.pass(this.held + textOf(chunk), true);

  /** Passes on what was held back in case it was the start of a secret. */
  flush(): void {
    this.pass(this.held, false);
  }

  private pass(text: string, mayGoOn: boolean): boolean {
    const secrets = Array.from(knownSecrets(), (secret) => textOf(Buffer.from(secret)));
    const limit = mayGoOn ? startOfUnfinished(text, secrets) : text.length;
    let [shown, done] = ['', 0];
    for (const part of partsCoveredBy(text, secrets)) {
      // A secret that reaches past the limit is held back whole.
      if (part.isCovered && done + part.text.length > limit) break;
      const passed = part.text.slice(0, limit - done);
      shown += part.isCovered ? HIDDEN : passed;
      done += passed.length;
    }
    this.held = text.slice(done);
    return shown === '' || this.next(bytesOf(shown));
  }
}
