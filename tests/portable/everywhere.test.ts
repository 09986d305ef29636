import { expect, test } from 'vitest';
import { NODE_SHELL, ok, sandbox } from './sandbox.js';

const project = (justfile, files) => sandbox(NODE_SHELL + justfile, files);

test('recipes run after their dependencies, and a failure stops the run with its exit code', async () => {
  const subject = project(`
a who: b
  console.log("é {{ who }}")
  @process.exit(7)
  @console.log("never")
b:
  @console.log("b")`);
  expect(await subject.run(['a', '日本'])).toEqual({
    status: 7,
    stdout: 'b\né 日本\n',
    stderr: 'console.log("é 日本")\nerror: recipe `a` failed on line 5 with exit code 7\n',
  });
});

test('scripts get their arguments unchanged', async () => {
  const args = ['a b', '', 'c"d', 'e\\', 'f \\"g\\', '& echo x', '$HOME', '*'];
  const subject = project(`
set positional-arguments
[script("node")]
a *args: (b "it's")
  console.log(JSON.stringify(process.argv.slice(2)))
b arg:
  #!node
  console.log(process.argv[2])`);
  expect(await subject.run(['a', ...args])).toEqual(ok(`it's\n${JSON.stringify(args)}\n`));
});

test('backticks end, however much or little they print', async () => {
  const subject = project(`
a:
  @console.log("{{ sha256(\`console.log("x".repeat(3e5))\`) }}" === crypto.createHash("sha256").update("x".repeat(3e5)).digest("hex"))
  @console.log("[{{ \`0\` }}] {{ shell('console.log(process.argv.at(-1))', 'a b') }}")`);
  expect(await subject.run()).toEqual(ok('true\n[] a b\n'));
});

test('recipes get exports, parameters and `.env`, less what is unexported', async () => {
  const subject = project(
    `
set dotenv-load
export A := replace_regex("a1", '\\d', "")
unexport D
a $B:
  @console.log(["A", "B", "C", "D"].map((name) => process.env[name]).join())`,
    { '.env': 'C=c\r\n' },
  );
  expect(await subject.run(['a', 'b'], { env: { D: 'd' } })).toEqual(ok('a,b,c,\n'));
});

test('the justfile is found above, and a module runs in its own directory', async () => {
  const subject = project('import "parts/a.just"\r\nmod web\r\n', {
    'parts/a.just': 'a: web::b\r\n  @console.log(process.cwd())\r\n',
    'web/mod.just': `${NODE_SHELL}b:\n  @console.log(process.cwd())\n`,
  });
  expect(await subject.run(['a'], { cwd: 'parts' })).toEqual(ok(`${subject.path('web')}\n${subject.path()}\n`));
});

test('a recipe can call `just` and `just_executable()`', async () => {
  const subject = project(`
set windows-shell := ["cmd.exe", "/c"]
export JR := just_executable()
[windows]
a:
  @just b "x & y" && "{{ JR }}" b z
[unix]
a:
  @child_process.execFileSync("just", ["b", "x & y"], { stdio: "inherit" })
  @child_process.execFileSync(process.env.JR, ["b", "z"], { stdio: "inherit" })
[script("node")]
b text:
  console.log("{{ text }}")`);
  expect(await subject.run(['a'])).toEqual(ok('x & y\nz\n'));
});

test('`[confirm]` and `--choose` read their answers', async () => {
  const subject = project('[confirm("Sure?")]\na:\n  @console.log("ran")');
  expect(await subject.run(['--choose', '--chooser', 'console.log("a")'], { stdin: 'y\r\n' })).toEqual(
    ok('ran\n', 'Sure? '),
  );
});

test('`--fmt` replaces the file', async () => {
  const subject = sandbox('x:="1"\n');
  expect((await subject.run(['--fmt'])).status).toBe(0);
  expect(subject.read('justfile')).toBe('x := "1"\n');
});
