import { expect, test } from 'vitest';
import { lint } from '../../src/api/index.js';
import { project } from '../support/project.js';

const BUILD = '[metadata("jr:needs", "^build")]\nbuild:\n    true\n';
const APP = "mod app 'p/app'\n";
const WORKSPACE = {
  'pnpm-workspace.yaml': "packages: ['p/*']\n",
  'p/app/package.json': '{"name": "app", "dependencies": {"lib": "workspace:*"}}',
  'p/app/justfile': BUILD,
  'p/lib/package.json': '{"name": "lib", "scripts": {"build": "tsc"}}',
};

async function findings(rule, files, root = 'justfile') {
  const found = await lint(project(APP, { ...WORKSPACE, ...files }).path(root));
  return found.filter((finding) => finding.rule === rule).map(({ message }) => message);
}

const LIB = { 'p/lib/justfile': BUILD };

test('the help for a missing `mod` line gives lines that end the warning', () => {
  const files = { ...WORKSPACE, ...LIB, 'p/2.x/package.json': '{}', 'p/2.x/mod.just': '' };
  const subject = project(`${APP}lib:\n`, files);
  const { status, stdout } = subject.run('--lint');
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining(
      'warning[missing-module]: packages `p/2.x` and `p/lib` each have a justfile but no `mod` line',
    ),
  ]);
  subject.write({ justfile: `${APP}${stdout.match(/(?<=`)mod \S+ '.*?'/g).join('\n')}\nlib:\n` });
  expect(subject.run('--lint')).toMatchObject({ status: 0, stdout: '' });
});

test('one package without a `mod` line', async () => {
  expect(await findings('missing-module', LIB)).toEqual(['package `p/lib` has a justfile but no `mod` line']);
});

test.each([
  ['the package has no justfile', {}],
  ['no package is a module', { ...LIB, justfile: 'mod tools\n', 'tools/justfile': '', 'tools/package.json': '{}' }],
  ['another module loads it', { ...LIB, 'p/app/justfile': "mod lib '../lib'\n" }],
  ['its line is for another platform', { ...LIB, justfile: `${APP}[windows]\nmod lib 'p/lib'\n` }],
  ['its justfile is imported', { ...LIB, justfile: `${APP}import 'p/lib/justfile'\n` }],
  ['an import is absent', { ...LIB, justfile: `${APP}import? 'local.just'\n` }],
  ['its line has an error', { ...LIB, justfile: `${APP}mod lib 'p/lib' x\n` }],
  ['a manifest is broken', { ...LIB, 'p/lib/package.json': '{,}' }],
  ['the rule is allowed', { ...LIB, justfile: `# jr:allow missing-module\n\n${APP}` }],
  ['the justfile is not at the top', { ...LIB, 'p/justfile': 'mod app\n' }, 'p/justfile'],
])('`missing-module` is silent if %s', async (_, files, root) => {
  expect(await findings('missing-module', files, root)).toEqual([]);
});

test.each([
  [{}, 'justfile', '`p/lib`, which has'],
  [{ 'p/lib/justfile': 'test:\n' }, 'p/app/justfile', '`../lib`, which has'],
  [
    {
      'p/lib/package.json': '{"name": "lib", "dependencies": {"deep": "workspace:*"}}',
      'p/deep/package.json': '{"name": "deep", "scripts": {"build": "tsc"}}',
    },
    'justfile',
    '`p/deep`, which has',
  ],
  [
    {
      justfile: `${APP}mod web 'p/web'\n`,
      'package.just': BUILD,
      'p/app/justfile': "import '../../package.just'\n",
      'p/web/justfile': "import '../../package.just'\n",
      'p/web/package.json': '{"dependencies": {"ui": "workspace:*"}}',
      'p/ui/package.json': '{"name": "ui", "scripts": {"build": "tsc"}}',
    },
    'justfile',
    '`p/lib` and `p/ui`, which each have',
  ],
])('a script that is passed over in %j', async (files, root, packages) => {
  expect(await findings('passed-over-script', files, root)).toEqual([
    `\`^build\` passes over ${packages} a \`build\` script but no such recipe`,
  ]);
});

test.each([
  ['the package has the recipe', LIB],
  ['the package has another script', { 'p/lib/package.json': '{"name": "lib", "scripts": {"test": "vitest"}}' }],
  ['the package is not used', { 'p/app/package.json': '{}' }],
  ['the recipe is for another platform', { 'p/lib/justfile': '[windows]\nbuild:\n' }],
  ['the recipe has an error', { 'p/lib/justfile': 'build (:\n' }],
  ['an import is absent', { 'p/lib/justfile': "import? 'generated.just'\n" }],
  [
    'the recipe has `jr:each`',
    { justfile: '[metadata("jr:each", "workspace:*", "!lib", "jr:needs", "^build")]\nbuild package:\n' },
  ],
])('`passed-over-script` is silent if %s', async (_, files) => {
  expect(await findings('passed-over-script', files)).toEqual([]);
});
