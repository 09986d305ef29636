// A terminal answers some escape sequences by typing. If a log replays one, the answer lands at the user's prompt.

/** Each introducer also has a form of one character, here in the two bytes of its UTF-8. */
const CSI = String.raw`(?:\x1b\[|\xc2\x9b)`;
const OSC = String.raw`(?:\x1b\]|\xc2\x9d)`;
const STRING_END = String.raw`(?:\x07|\x1b\\|\xc2\x9c)`;
const IN_STRING = String.raw`[^\x07\x1b\xc2\n]{0,1024}?`;

const QUERY = new RegExp(
  [
    // The cursor's place, the terminal's kind and parameters, the window's size and title, and the state of a mode.
    String.raw`${CSI}[<=>?]?[\d;]*(?:[cntx]|\$[puw]|\*y|'\||&u)`,
    // The terminal's version, its keyboard protocol and its graphics.
    String.raw`${CSI}(?:>\d*q|\?[\d;]*[umS])`,
    // The modes in which the terminal reports the mouse, the focus, its size or its colour scheme.
    String.raw`${CSI}\?(?:\d+;)*(?:9|100[0-4]|2031|2048)(?:;\d+)*h`,
    // Colours, the clipboard and iTerm2's reports. A link is no query, whatever its address holds.
    String.raw`${OSC}(?![0128];)${IN_STRING}(?:[;=]\?|;Report)${IN_STRING}${STRING_END}`,
    // Settings and capabilities, and kitty's graphics.
    String.raw`(?:\x1bP|\xc2\x90)[$+]q${IN_STRING}${STRING_END}`,
    String.raw`\x1b_G${IN_STRING}${STRING_END}`,
    String.raw`\x1bZ`,
  ].join('|'),
  'g',
);

/** Taking one query out may form another. No program nests them deeper than this, but a log may come from a server. */
const MOST_PASSES = 4;

/** Takes the queries out of the chunks of one stream, even a query that is cut in two. */
export function withoutQueries(chunks: readonly string[]): string[] {
  let texts = [...chunks];
  for (let passes = 1; ; passes++) {
    const whole = texts.join('');
    const found = [...whole.matchAll(passes > MOST_PASSES ? /[\x1b\xc2]/g : QUERY)];
    if (found.length === 0) return texts;
    const isDropped = new Uint8Array(whole.length);
    for (const { 0: query, index } of found) isDropped.fill(1, index, index + query.length);
    let at = 0;
    texts = texts.map((text) => text.replace(/[^]/g, (character) => (isDropped[at++] ? '' : character)));
  }
}
