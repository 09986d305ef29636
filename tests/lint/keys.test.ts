// `jr:` keys and `jr:allow` comments that are not written as jr reads them.
import { describe, expect, test } from 'vitest';
import { EXTENSION_KEYS } from '../../src/analyze/extension-table.js';
import { allowFixes } from '../../src/lint/allow.js';
import { lintInspection } from '../../src/lint/lint.js';
import { reportOn } from '../../src/lint/report.js';
import { applied, body, cases, described, findingsIn, inspected } from '../support/lint.js';

const tagged = (...attributes) => `${attributes.map((values) => `[metadata(${values})]\n`).join('')}${body('make')}`;

describe('ignored-key', () => {
  cases('ignored-key', [
    ...['jr-cache', 'JR:cache', 'Jr:Cache', 'jr_cache', 'jr.cache', 'jr cache', ' jr:cache', 'cache'].map((key) =>
      tagged(`«"${key}"»`),
    ),
    tagged('«"inputs"», "src"', '«"outputs"», "dist"', '«"restore"»', '«"env"», "CC"', '«"optional_inputs"», "a"'),
    tagged('«"cache"», "dist"', '«"timeout"», "10m"', '«"retry"», "2"', '«"service"», "port:80"', '«"needs"», "^a"'),
    tagged('«"allow"», "bashism"', '«"dotenv"», ".env.ci"', '«"each"», "workspace:*"', '«"secret"», "TOKEN"'),
    `b:\n${tagged('«"finally"», "b"', '"finally", "done"')}`,
    tagged('"jr:inputs", "src", «"JR:outputs"», "dist"'),
    tagged('"team", "web", «"jr:cache"»'),
    tagged('"service", "api"', '"env", "prod"', '"env", "CI"', '"clean"', '"log"', '"secret"', '"inputs"'),
    tagged('"cache", "redis"', '"timeout", "long"', '"needs", "docker"', '"allow", "admins"', '"owner", "jr"'),
    tagged('"jr:inputs", "outputs", "jr-cache"', '"tags", "cache", "inputs", "x"'),
  ]);

  test.each([
    ['"inputs", "src"', '"jr:inputs", "src"'],
    ["'jr-cache'", "'jr:cache'"],
    ['"inputs", "src", "outputs", "dist", "restore"', '"jr:inputs", "src", "jr:outputs", "dist", "jr:restore"'],
    ['"inputs", "cache", "a.c"', '"jr:inputs", "cache", "a.c"'],
    ['"inputs", "src", "jr:outputs", "dist"', '"jr:inputs", "src", "jr:outputs", "dist"'],
  ])('%s is fixed', async (before, after) => {
    expect((await findingsIn(tagged(before))).map(({ fix }) => applied(tagged(before), fix))).toEqual([tagged(after)]);
    expect(await findingsIn(tagged(after))).toEqual([]);
  });
});

describe('a key that is written as an attribute', () => {
  async function helpOn(attribute) {
    const [{ help }] = await reportOn(await inspected(`${attribute}\n${body('make')}`), {});
    return help.join('\n');
  }

  test.each([
    ['[jr:cache]', '"jr:cache"'],
    ['[JR: cache]', '"jr:cache"'],
    ['[jr-cache]', '"jr:cache"'],
    ['[jr("cache", "dist")]', '"jr:cache", "dist"'],
    ['[cache("dist")]', '"jr:cache", "dist"'],
    ['[cache]', '"jr:cache"'],
    ['[inputs("src", \'a,b)\')]', '"jr:inputs", "src", "a,b)"'],
    ['[jr:inputs("src")] # why', '"jr:inputs", "src"'],
    ['["jr:inputs", "src"]', '"jr:inputs", "src"'],
    ['[metadata(jr:inputs, "src")]', '"jr:inputs", "src"'],
    ['[group("a"), timeout: "10m", private]', '"jr:timeout", "10m"'],
    ['[private]\n[retry(3)]', '"jr:retry", "3"'],
    ['[service("port:80")]', '"jr:service", "port:80"'],
    ['[service(port:80)]', '"jr:service", "port:80"'],
    ['[service]', '"jr:service", "…"'],
    ['[env("CC")]', '"jr:env", "CC"'],
  ])('%j', async (attribute, values) => {
    expect(await helpOn(attribute)).toContain(`write \`[metadata(${values})]\``);
  });

  test.each(Object.keys(EXTENSION_KEYS))('[%s]', async (key) => {
    expect(await helpOn(`[${key}]`)).toContain(`[metadata("${key}"`);
  });

  test.each([
    '[privat]',
    '[privat, inputs("a")]',
    '[cache(input="a")]',
    '[env]',
    '[env("A", nope)]',
    '[metadata("jr:inputs" "a")]',
    '[metadata("jr:inputs")]',
  ])('%j has another fault', async (attribute) => {
    expect(await helpOn(attribute)).not.toContain('[metadata(');
  });

  test('a misspelt key gets the right one', async () => {
    expect(await helpOn('[jr:inptus("src")]')).toContain('[metadata("jr:inputs", "src")]');
  });
});

describe('misplaced-allow', () => {
  const LOST = body('cd sub', 'make');
  const OTHER = LOST.replace('a:', 'b:');
  cases('misplaced-allow', [
    `«# jr:allow bashism»\n${LOST}`,
    `${OTHER}«# jr:allow bashism, SC2086 -- why»\n[private]\n${LOST}`,
    `${OTHER}\n«# jr:allow bashism»\n# Doc\n${LOST}`,
    '[private] «# jr:allow bashism»\na: «# jr:allow lost-state»\n',
    `# jr:allow bashism\n\n${LOST}`,
    `# jr:allow bashism\n# Doc\n${LOST}`,
    `# jr:allow bashism\nx := ''\n${LOST}`,
    `x := '' # jr:allow bashism\n${LOST}`,
    `${OTHER}  # jr:allow bashism\n${LOST}`,
    `# See jr:allow in the manual\n${LOST}# jr:allow bashism\n`,
  ]);

  test('the comment still turns the rule off for the whole file', async () => {
    expect(described(await findingsIn(`# jr:allow lost-state\n${LOST}${OTHER}`))).toEqual([
      'misplaced-allow # jr:allow lost-state',
    ]);
  });

  const ATTRIBUTE = '[metadata("jr:allow", "lost-state")]';
  test.each([
    ['# jr:allow lost-state\na:', `${ATTRIBUTE}\na:`],
    ['\uFEFF# jr:allow lost-state\na:', `\uFEFF${ATTRIBUTE}\na:`],
    ['# Doc\n# jr:allow lost-state -- why\n[no-cd]\na:', `# Doc\n${ATTRIBUTE} # why\n[no-cd]\na:`],
    ['c:\n\n# jr:allow lost-state\n# Doc\na:', `c:\n\n# Doc\n${ATTRIBUTE}\na:`],
    ['a:  # jr:allow lost-state', `${ATTRIBUTE}\na:`],
  ])('the fix of %j turns the rule off for one recipe', async (before, after) => {
    for (const lineEnd of ['\n', '\r\n']) {
      const whole = (head) => `${head}\n  cd x\n  make\n${OTHER}`.replaceAll('\n', lineEnd);
      const [{ fix }] = await findingsIn(whole(before));
      expect(applied(whole(before), fix)).toBe(whole(after));
      expect(described(await findingsIn(whole(after)))).toEqual(['lost-state cd sub']);
    }
  });

  test.each([
    ['justfile', LOST],
    ['justfile', `\uFEFF\n\n# Doc\n[no-cd]\n${LOST}`],
    ['justfile', `#!/usr/bin/env jr\n${LOST}`.replaceAll('\n', '\r\n')],
    ['justfile', `${body('make').replace('a:', 'b:')}# jr:allow bashism\n${LOST}`],
    ['tasks.md', `# Tasks\n\n\`\`\`just\n${LOST}\`\`\`\n`],
  ])('the edits that turn a rule off write no such comment in %s: %j', async (root, text) => {
    const inspection = await inspected(text, root);
    const before = lintInspection(inspection);
    for (const finding of before) {
      for (const fix of allowFixes(inspection, finding)) {
        // An edit's offsets are in the text that is left of a Markdown file.
        const after = await findingsIn(applied(finding.at.source.text, fix));
        expect(described(after)).toEqual(described(before.filter((other) => other !== finding)));
      }
    }
    expect(before).not.toEqual([]);
  });
});
