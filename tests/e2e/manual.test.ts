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

const ADDITION_PAGES =
  'beyond-just guides/everyday everyday-reference parallel output reports guides/caching cache-reference watching services guides/monorepos reference/lint-rules guides/editors';

/** Their examples use real tools. */
const [WALK, EVERYDAY] = ['docs/guides/caching.md', 'docs/guides/everyday.md'];

/** Runs the commands of a transcript, and gives the transcript as it turned out. */
function replay(example, transcript, env = {}) {
  const commands = transcript.split('\n').filter((line) => line.startsWith('$ '));
  return commands.map((line) => `${line}\n${example.shell(`${line.slice(2)} 2>&1`, { env }).stdout}`).join('');
}

test.each(PAGES.filter((path) => path !== WALK && path !== EVERYDAY).flatMap(examplesIn))(
  'the example at $place',
  ({ files, transcript }) => {
    expect(replay(project(undefined, files), transcript)).toBe(transcript);
  },
);

test.runIf(process.platform === 'linux' && has('strace') && has('make') && has('cc'))('the guide to caching', () => {
  const steps = examplesIn(WALK);
  const replayed = steps.map(({ files, transcript }) => {
    const example = project(undefined, files);
    return replay(example, transcript, { PATH: `${example.env.PATH}:${join(ROOT, 'node_modules/.bin')}` });
  });
  expect([steps.length, replayed]).toEqual([2, steps.map(({ transcript }) => transcript)]);
});

/** Debian keeps PostgreSQL's server programs off PATH. */
const POSTGRES = spawnSync('sh', ['-c', 'ls -d /usr/lib/postgresql/*/bin | tail -1'], {
  encoding: 'utf8',
}).stdout?.trim();
const HAS_DRIVER = spawnSync('/usr/bin/python3', ['-c', 'import psycopg2, pytest']).status === 0;

test.runIf(process.env.CI || (POSTGRES && HAS_DRIVER))('the guide to everyday use', async () => {
  const [{ files, transcript }] = examplesIn(EVERYDAY);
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
  const env = { PATH: `${example.env.PATH}:${POSTGRES}`, PGPORT: String(await freePort()) };
  expect(replay(example, transcript, env).replace(/passed in [\d.]+s/, 'passed in 0.03s')).toBe(transcript);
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
      'addition',
      ADDITION_PAGES,
      [...flags.filter((name) => OPTIONS[name].addition).map((name) => `--${name}`), ...Object.keys(EXTENSION_KEYS)],
    ],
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
