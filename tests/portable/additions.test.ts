import { expect, test } from 'vitest';
import { NODE_SHELL, ok, ON_WINDOWS, sandbox } from './sandbox.js';

const project = (justfile, files) => sandbox(NODE_SHELL + justfile, files);

test('`--fail-fast` ends a recipe that is still running', async () => {
  const subject = project(`
[parallel]
a: serve fail
serve:
  @fs.writeFileSync("started", ""); setTimeout(() => console.log("outlived"), 100_000)
fail:
  @setInterval(() => fs.existsSync("started") && process.exit(3), 20)`);
  expect(await subject.run(['--fail-fast'])).toMatchObject({ status: 3, stdout: '' });
});

const BUILD = `
[metadata("jr:inputs", '${ON_WINDOWS ? 'src\\**\\*.txt' : 'src/**/*.txt'}')]
[metadata("jr:outputs", "out")]
build:
  @fs.cpSync("src", "out", { recursive: true }); console.log(fs.readFileSync("src/a/b.txt", "utf8"))`;

test('a recipe is skipped until an input changes', async () => {
  const subject = project(BUILD, { 'src/a/b.txt': 'one' });
  expect(await subject.run()).toEqual(ok('one\n'));
  expect(await subject.run()).toEqual(ok('', 'skipping `build`: up to date\n'));
  expect(await subject.write({ 'src/a/b.txt': 'three' }).run()).toEqual(ok('three\n'));
});

test('`--watch` runs the recipe again after a change', async () => {
  const subject = project(BUILD, { 'src/a/b.txt': 'one' });
  const run = subject.start(['--watch']);
  await expect.poll(run.stdout).toBe('one\n');
  subject.write({ 'src/a/b.txt': 'three' });
  await expect.poll(run.stdout).toBe('one\nthree\n');
});

test('outputs are restored when the inputs come back', async () => {
  const subject = project(`[metadata("jr:restore")]${BUILD}`, { 'src/a/b.txt': 'one', '.gitignore': 'out' });
  expect(await subject.run()).toEqual(ok('one\n'));
  expect(await subject.write({ 'src/a/b.txt': 'three', 'src/extra': 'x' }).run()).toEqual(ok('three\n'));
  expect(await subject.write({ 'src/a/b.txt': 'one' }).run()).toEqual(
    ok('', expect.stringMatching(/^restor.*`build`.*\n$/)),
  );
  expect([subject.read('out/a/b.txt'), subject.read('out/extra')]).toEqual(['one', '']);
});

test('`jr:cache` moves a stray file out of the outputs, and puts the outputs back after a failure', async () => {
  const justfile = `[metadata("jr:cache", "out")]
build:
  @const text = fs.readFileSync("in"); fs.mkdirSync("out"); fs.writeFileSync("out/made", text)`;
  const subject = project(justfile, { in: 'one', '.gitignore': 'out', 'out/old/stray': 'mine' });
  const { stderr } = await subject.run();
  const [, folder] = /^moved `out\/old\/stray` to `(.*)`, which is kept for 14 days\n$/.exec(stderr);
  expect([subject.read(`${folder.replaceAll('\\', '/')}/out/old/stray`), subject.read('out/old/stray')]).toEqual([
    'mine',
    '',
  ]);
  subject.write({ justfile: subject.read('justfile').replace('"in"', '"typo"') });
  expect([(await subject.run()).status, subject.read('out/made')]).toEqual([1, 'one']);
});

test('a restore replaces an output whose name differs only in letter case', async () => {
  const subject = project(`[metadata("jr:inputs", "name", "jr:outputs", "out", "jr:restore", "jr:clean")]
build:
  @fs.mkdirSync("out"); fs.writeFileSync("out/" + fs.readFileSync("name"), "made")
list:
  @console.log(fs.readdirSync("out").join())`);
  subject.write({ '.gitignore': 'out' });
  for (const name of ['button.js', 'Button.js']) expect(await subject.write({ name }).run()).toEqual(ok(''));
  expect(await subject.write({ name: 'button.js' }).run(['build', 'list'])).toEqual(
    ok('button.js\n', 'restored `build` from the cache\n'),
  );
});

test('`--audit` reports a file that is written and not declared', async () => {
  const subject = project(`${BUILD}; fs.writeFileSync("log", "")`, { 'src/a/b.txt': 'one' });
  const { status, stdout } = await subject.run(['--audit']);
  expect([status, stdout.match(/\[metadata.*/g)]).toEqual([1, ['[metadata("jr:outputs", "log")]']]);
});

test('a wildcard runs the recipe of every module', async () => {
  const module = `${NODE_SHELL}test:\n  @console.log("{{ module_path() }}")`;
  const subject = sandbox('mod a\nmod b', { 'a.just': module, 'b/mod.just': module });
  const { status, stdout } = await subject.run(['--output', 'prefixed', '*::test']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^.*a::test.* a\n.*b::test.* b\n$/);
});

test('a service is ready before its dependant, and is stopped after it', async () => {
  const subject = project(`
test: serve
  @console.log(fs.readFileSync("state", "utf8"))
[metadata("jr:service", "line:^ready")]
serve:
  @fs.writeFileSync("state", "up"); console.log("ready"); setTimeout(() => console.log("outlived"), 100_000)`);
  expect(await subject.run()).toMatchObject({ status: 0, stdout: 'ready\nup\n' });
});

test('`--lint` points at a fault in an imported file', async () => {
  const { status, stdout, stderr } = await sandbox('import "sub/a.just"', { 'sub/a.just': 'a: missing\r\n' }).run([
    '--lint',
  ]);
  expect(status).toBe(1);
  expect(stdout + stderr).toContain(`sub${ON_WINDOWS ? '\\' : '/'}a.just:1:4`);
});

test('a workspace builds each package once, from the root or from a package, and replays its logs', async () => {
  const files = {
    'package.json': '{"workspaces": ["libs/*"]}',
    '.gitignore': '*.log\n*.local\n',
    'libs/core/a.local': 'one',
    'package.just': `${NODE_SHELL}
[metadata("jr:needs", "^build", "jr:inputs", ".", "jr:gitignore", "jr:optional-inputs", "*.local", "jr:restore", "jr:log")]
build:
  @console.log(path.basename(process.cwd())); fs.writeFileSync("build.log", String(Math.random()))
[metadata("jr:needs", "../core/build")]
check:`,
  };
  for (const [name, uses] of Object.entries({ app: ['core', 'util'], core: [], util: ['core'] })) {
    const dependencies = Object.fromEntries(uses.map((used) => [used, '*']));
    files[`libs/${name}/package.json`] = JSON.stringify({ name, dependencies });
    files[`libs/${name}/justfile`] = "import '../../package.just'\n";
  }
  const subject = project("mod app 'libs/app'\nmod util 'libs/util'\n", files);
  const said = (names, line) => names.map((name) => line.replace('NAME', name)).join('');
  expect(await subject.run(['*::build'])).toEqual(ok('core\nutil\napp\n'));
  expect(await subject.run(['libs/app/check'])).toEqual(ok('core\n', 'skipping `../core/build`: up to date\n'));
  expect(await subject.write({ 'libs/core/a.local': 'two' }).run(['app::build'])).toEqual(ok('core\nutil\napp\n'));
  expect(await subject.write({ 'libs/core/a.local': 'one' }).run(['app::build'])).toEqual(
    ok('core\nutil\napp\n', said(['libs/core/build', 'util::build', 'app::build'], 'restored `NAME` from the cache\n')),
  );
});

test('`--plan` says what the report then does', async () => {
  const subject = project(BUILD, { 'src/a/b.txt': 'one' });
  const outcomes = async (...flags) => {
    await subject.run([...flags, '--report-json', 'reports/run.json']);
    return JSON.parse(subject.read('reports/run.json')).recipes.map(({ outcome }) => outcome);
  };
  expect([await outcomes('--plan'), await outcomes(), await outcomes('--plan'), await outcomes()].flat()).toEqual([
    'run',
    'run',
    'skip',
    'skip',
  ]);
});

test('`--watch` leaves a recipe running that a change does not affect', async () => {
  const serve =
    '[metadata("jr:inputs", "conf")]\nserve:\n  @fs.appendFileSync("log", "x"); setTimeout(() => {}, 100_000)';
  const subject = project(`${BUILD}\n${serve}`, { 'src/a/b.txt': 'one', conf: '' });
  const run = subject.start(['--watch', '--parallel', 'build', 'serve']);
  await expect.poll(() => [run.stdout(), subject.read('log')]).toEqual(['one\n', 'x']);
  subject.write({ 'src/a/b.txt': 'three' });
  await expect.poll(run.stdout).toBe('one\nthree\n');
  subject.write({ 'src/a/b.txt': 'seven!' });
  await expect.poll(run.stdout).toBe('one\nthree\nseven!\n');
  expect(subject.read('log')).toBe('x');
  subject.write({ conf: 'new' });
  await expect.poll(() => subject.read('log')).toBe('xx');
});

test('`--inherit` passes an override and `--justfile` on to a nested call', async () => {
  const recipes = `
mode := "dev"
outer:
  @void child_process.execSync("just inner", { stdio: "inherit" })
inner:
  @console.log("{{mode}}")`;
  const subject = project('', { 'ci.just': NODE_SHELL + recipes });
  expect(await subject.run(['--inherit', '-f', 'ci.just', 'mode=prod', 'outer'])).toEqual(ok('prod\n'));
});

test('`jr:` values have variables, and a recipe has its own environment', async () => {
  const subject = project(
    `
[metadata("jr:inputs", "{{justfile_directory()}}/src/*.txt", "jr:outputs", "{{name}}")]
[metadata("jr:dotenv", ".env.{{name}}", "jr:secret", "TOKEN", "jr:log")]
build name:
  @fs.writeFileSync("{{name}}", ""); console.log(process.env.TOKEN)`,
    { 'src/a.txt': 'one', '.env.[a]': 'TOKEN=hunter2\n' },
  );
  expect(await subject.run(['build', '[a]'])).toEqual(ok('***\n'));
  expect(await subject.run(['build', '[a]'])).toEqual(ok('***\n', 'skipping `build`: up to date\n'));
  expect(await subject.write({ 'src/a.txt': 'three' }).run(['build', '[a]'])).toEqual(ok('***\n'));
});

test('a try that takes too long is stopped, and the JSON is alone on standard output', async () => {
  const subject = project(`
[metadata("jr:timeout", "1s", "jr:retry", "1")]
a:
  @console.log("noise"); setTimeout(() => {}, 100_000)`);
  const { status, stdout } = await subject.run(['--report-json', '-', 'a']);
  expect([status, JSON.parse(stdout).recipes]).toMatchObject([124, [{ tries: 2, exitCode: 124 }]]);
});

test('`jr:each` gives packages and files with forward slashes, and a filter takes either slash', async () => {
  const justfile = `
[metadata("jr:each", "workspace:*", "jr:needs", "^build", "jr:cache", "dist")]
[working-directory(package)]
build package:
  @fs.mkdirSync("dist"); fs.writeFileSync("dist/a", ""); console.log("{{package}}")
[metadata("jr:each", "p/*/*.json", "!p/lib")]
show file:
  @console.log("{{file}}")
remove:
  @fs.rmSync("p/lib/dist", { recursive: true })`;
  const subject = project(justfile, {
    '.gitignore': 'dist',
    'package.json': '{"workspaces": ["p/*"]}',
    'p/app/package.json': '{"name": "app", "dependencies": {"lib": "*"}}',
    'p/lib/package.json': '{"name": "lib"}',
  });
  const lib = ON_WINDOWS ? '.\\p\\lib\\' : './p/lib/';
  expect(await subject.run(['build', 'show'])).toEqual(ok('p/lib\np/app\np/app/package.json\n'));
  const skipped = ok('p/lib\n', 'skipping `build p/lib`: up to date\n');
  expect(await subject.run(['build', lib])).toEqual(skipped);
  expect(await subject.run(['--filter', lib, 'build'])).toEqual(skipped);
  expect(await subject.run(['remove'])).toEqual(ok(''));
  expect(await subject.run(['build', 'lib'])).toEqual(ok('p/lib\n', 'restored `build p/lib` from the cache\n'));
});
