import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXTENSION_KEYS } from '../../src/analyze/extension-table.js';
import { CONSTANTS } from '../../src/builtins/constants.js';
import { BUILTINS } from '../../src/builtins/table.js';
import { OPTION_NAMES, OPTIONS } from '../../src/cli/option-table.js';
import { ATTRIBUTES } from '../../src/syntax/attribute-table.js';
import { SETTINGS } from '../../src/syntax/setting-table.js';
import { examplesIn, page, PAGES } from '../support/manual.js';
import { freePort } from '../support/ports.js';
import { has, project, ROOT } from '../support/project.js';

/** Their examples use real tools. */
const [CACHING, EVERYDAY, DEVELOPMENT, CI] = ['caching', 'everyday', 'development', 'ci'].map(
  (name) => `docs/guides/${name}.md`,
);

/** Debian keeps PostgreSQL's server programs off PATH. */
const POSTGRES = spawnSync('sh', ['-c', 'ls -d /usr/lib/postgresql/*/bin | tail -1'], {
  encoding: 'utf8',
}).stdout?.trim();
const HAS_DRIVER = spawnSync('/usr/bin/python3', ['-c', 'import psycopg2, pytest']).status === 0;

/** Runs the commands of a transcript, and gives the transcript as it turned out. */
function replay(example, transcript, env = {}) {
  const commands = transcript.split('\n').filter((line) => line.startsWith('$ '));
  const PATH = [example.env.PATH, join(ROOT, 'node_modules/.bin'), POSTGRES].filter(Boolean).join(':');
  const printed = (command) => example.shell(`${command} 2>&1`, { env: { PATH, ...env } }).stdout;
  // pytest prints how long it took.
  return commands.map((line) => `${line}\n${printed(line.slice(2))}`.replace(/ in [\d.]+s$/m, ' in 0.03s')).join('');
}

function expectTranscript({ files, transcript }) {
  expect(replay(project(undefined, files), transcript)).toBe(transcript);
}

test.each(PAGES.filter((path) => ![CACHING, EVERYDAY, DEVELOPMENT, CI].includes(path)).flatMap(examplesIn))(
  'the example at $place',
  expectTranscript,
);

test.runIf(process.platform === 'linux' && has('strace') && has('make') && has('cc')).each(examplesIn(CACHING))(
  'the guide to caching, at $place',
  expectTranscript,
);

test.runIf(has('pytest')).each(examplesIn(EVERYDAY))('the guide to everyday use', expectTranscript);

test.runIf(has('jq')).each(examplesIn(CI))('the guide to CI', expectTranscript);

test.runIf(process.env.CI || (POSTGRES && HAS_DRIVER))('the guide to development', async () => {
  const [{ files, transcript }] = examplesIn(DEVELOPMENT);
  const example = project(undefined, files);
  if (process.getuid() === 0) {
    // PostgreSQL refuses to run as root.
    const user = 'setpriv --reuid=nobody --regid=nogroup --clear-groups';
    for (const program of ['initdb', 'postgres'])
      writeFileSync(
        join(example.bin, program),
        `#!/bin/sh\nexec ${user} ${POSTGRES}/${program} "$@" ${program === 'initdb' ? '-U root' : ''}`,
        { mode: 0o755 },
      );
    example.shell('chmod a+rwx . && chmod a+x .. ../..');
  }
  expect(replay(example, transcript, { PGPORT: String(await freePort()) })).toBe(transcript);
});

describe('the manual names every', () => {
  const flags = OPTION_NAMES.filter((name) => !OPTIONS[name].hidden);

  test.each([
    ['function', 'reference/functions', Object.keys(BUILTINS).map((name) => `\`${name}(`)],
    ['constant', 'reference/functions', [...CONSTANTS.keys()].map((name) => `\`${name.replace('BG_', '')}\``)],
    ['setting', 'reference/settings', Object.keys(SETTINGS).map((name) => `\`${name}\``)],
    ['attribute', 'reference/settings', Object.keys(ATTRIBUTES).map((name) => `\`[${name}`)],
    [
      'command',
      'reference/command-line',
      flags.filter((name) => OPTIONS[name].command && !OPTIONS[name].addition).map((name) => `\`--${name}`),
    ],
    [
      'flag that jr adds',
      'reference/command-line reference/lint-rules reference/cache',
      flags.filter((name) => OPTIONS[name].addition).map((name) => `--${name}`),
    ],
    ['jr: key', 'reference/keys', Object.keys(EXTENSION_KEYS).map((key) => `| \`"${key}"`)],
  ])('%s', (_, names, mentions) => {
    const text = names
      .split(' ')
      .map((name) => page(`docs/${name}.md`))
      .join('');
    expect(mentions.filter((mention) => !text.includes(mention))).toEqual([]);
  });
});

test('every link in the manual leads to a file, and to a heading in it', () => {
  const anchorsOf = (path) =>
    Array.from(page(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((from) =>
    Array.from(page(from).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g), ([, file, anchor]) => ({
      from,
      to: file ? join(dirname(from), file) : from,
      anchor,
    })),
  );
  const broken = links.filter(
    ({ to, anchor }) => !existsSync(join(ROOT, to)) || (anchor && !anchorsOf(to).includes(anchor)),
  );
  expect([links.length > 50, broken]).toEqual([true, []]);
});

test('the README leads to every page', () => {
  expect(PAGES.filter((path) => path !== 'README.md' && !page('README.md').includes(`](${path})`))).toEqual([]);
});
