// What the standalone executable leaves out of Bun's runtime.
//
// Bun does not check this list against the program: a part that jr needs fails only when it is first used. So after a
// change here, or a new version of Bun, run the end-to-end tests on the executable.
//
// These parts look unused, but must stay:
//   intl, intl-segmenter   The picker's library wraps lines with `Intl.Segmenter`.
//   hash                   This part includes `Bun.SHA256`, on which the cache relies.
//   ffi, worker            jr would go on without them, but more slowly.
//   jit                    An executable of bytecode would hash a file with BLAKE3 twenty times as slowly.

/** Each of these saves at least 40 KB. Bun leaves out its own command line, with the installer, unasked. */
const UNUSED_PARTS = `
  bundler plugin test inspector profiler shell
  sqlite sql redis s3 secrets cron webview fs-router http3 websocket
  image archive brotli html-rewriter markdown yaml toml json5 jsonl xml
  web-crypto password temporal diff color`
  .trim()
  .split(/\s+/);

export interface Trim {
  readonly locales: readonly string[];
  readonly remove: readonly string[];
}

/** jr sorts, changes case and writes dates by rules of its own, so it needs the data of no other locale. */
export function trimFor(code: 'machine code' | 'bytecode'): Trim {
  return { locales: ['en'], remove: code === 'machine code' ? [...UNUSED_PARTS, 'interpreter'] : UNUSED_PARTS };
}
