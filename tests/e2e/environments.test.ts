import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, has, ok, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';
import { committed } from '../support/workspace.js';

describe('jr:dotenv', () => {
  const KEY = '[metadata("jr:dotenv", ".env", ".env.{{stage}}", ".env.local")]';
  const FILES = {
    '.env': 'A=base\nB=base\nC=base\n',
    '.env.dev': 'B=dev\nC=dev\nD=$A-d\n',
    '.env.prod': 'B=prod\nD=\n',
  };
  const SHOW = `${KEY}\nshow stage='dev':\n  @echo $A $B $C $D\nother:\n  @echo \${A-unset}\n`;

  test('the later file wins, the environment wins over all, and other recipes get nothing', () => {
    const subject = project(SHOW, FILES);
    expect(subject.run('show prod show dev other')).toEqual(ok('base prod base\nbase dev dev base-d\nunset\n'));
    subject.write({ '.env.local': 'C=local\n' });
    expect(subject.run('show', { env: { B: 'real' } })).toEqual(ok('base real local base-d\n'));
    expect(subject.run('--no-dotenv show').stderr).toContain('A: parameter not set');
  });

  test('`env()` sees the files in lines, defaults, attributes and arguments of dependencies', () => {
    const justfile = `set dotenv-filename := 'module.env'\n${KEY}\n[env('E', env('B'))]\n[no-cd]
show port=env('C') stage='dev': (say env('D'))\n  @echo {{env('B')}} {{port}} $E $M {{\`echo $B\`}}\nsay x:\n  @echo {{x}} $B`;
    const subject = project(justfile, { ...FILES, 'module.env': 'B=module\nM=m\n', 'sub/file': '' });
    expect(subject.run([], { cwd: 'sub' })).toEqual(ok('base-d module\ndev dev dev m dev\n'));
  });

  test.each(['first show typo', 'go typo', 'tidy'])('a missing file stops `%s` before anything runs', (args) => {
    const justfile = `${SHOW}first:\n  @echo ran\ngo x: first (show x)
[metadata("jr:finally", "down")]\ntidy: first\n[metadata("jr:dotenv", ".env.typo")]\ndown:`;
    expect(project(justfile, FILES).run(args)).toEqual(
      failure(/needs the environment file `.*\.env\.typo`[^]*justfile:/),
    );
  });

  test('a name that a command makes is checked at its turn', () => {
    const subject = project(`${SHOW}go: (show \`echo >> count; echo typo\`)`, FILES);
    expect([subject.run('go'), subject.read('count')]).toEqual([failure('.env.typo'), '\n']);
  });

  test('the values count for skipping, and comments do not', () => {
    const subject = project(`[metadata("jr:inputs", "justfile")]\n${SHOW}`, FILES);
    const runs = (files, env) => subject.write(files).run('show', { env }).stdout !== '';
    const steps = [{}, { '.env.local': '# note\n' }, { '.env.local': 'A=new\n' }, { '.env.prod': '' }];
    expect([...steps.map((files) => runs(files)), runs({}, { A: '1' }), runs({}, { A: '2' })]).toEqual([
      true,
      false,
      true,
      false,
      true,
      true,
    ]);
  });

  test('the files are watched, even if they are ignored or missing', async () => {
    const subject = project(`[metadata("jr:inputs", "justfile")]\n${SHOW}`, { ...FILES, '.gitignore': '.env*\n' });
    const run = subject.start('--watch show qa');
    await expect.poll(run.stderr).toMatch(/\.env\.qa[^]*waiting for changes/);
    subject.write({ '.env.qa': 'D=qa\n' });
    await expect.poll(run.stdout).toContain('base base base qa');
    subject.write({ '.env.local': 'A=local\n' });
    await expect.poll(run.stdout).toContain('local base base qa');
  });

  test.runIf(has('git'))('`--since` counts them', () => {
    const subject = committed(project(`[metadata("jr:inputs", "justfile")]\n${SHOW}`, FILES));
    subject.write({ '.env.prod': 'D=new\n' });
    expect(['dev', 'prod'].map((stage) => subject.run(`--since main show ${stage}`).stdout)).toEqual([
      '',
      'base base base new\n',
    ]);
  });
});

describe('-E', () => {
  const FILES = {
    'db/mod.just': 'show:\n  @echo $TARGET',
    '.env': 'TARGET=prod\n',
    '.env.staging': 'TARGET=staging\n',
  };
  const JUSTFILE = 'set dotenv-load\nmod db\nshow:\n  @echo $TARGET';

  test('says nothing to a script', () => {
    const subject = project(JUSTFILE, FILES);
    expect(['-E typo show', '-E .env.staging db show'].map((args) => subject.run(args))).toEqual([
      ok('prod\n'),
      ok('prod\n'),
    ]);
  });

  test.runIf(has('tmux'))('tells a person of a file that is not loaded', async () => {
    const screen = await terminal(project(JUSTFILE, FILES));
    screen.enter(
      'jr -E .env.staging show; jr -E $PWD/.env.staging db show; jr -E typo show; jr -E .env.staging db show',
    );
    await screen.shows(
      /\nstaging\nstaging\nwarning: `-E` names `typo`, which does not exist, so `.env` is loaded instead\nprod\nwarning: module `db` loads `.env` in place of `.env.staging`\nhelp: .*\nprod\n/,
    );
  });
});

describe('jr:secret', () => {
  const SECRET = 'hunter2\'s "k3y"';
  const KEY = '[metadata("jr:secret", "API_TOKEN", "*_KEY", "token")]';
  const env = { API_TOKEN: SECRET };
  const PRINTS = `${KEY}\na:\n  @echo "<$API_TOKEN>"; echo "<$API_TOKEN>" >&2`;

  const expectHidden = ({ stdout, stderr }) => {
    expect(stdout + stderr).toContain('***');
    expect(stdout + stderr).not.toMatch(/hunter|k3y/);
  };

  test.each([
    ['an echoed command', `${KEY}\na:\n  true {{quote(env('API_TOKEN'))}}`, []],
    ['a dry run', `token := env('API_TOKEN') + '!'\n${KEY}\na:\n  #!/bin/sh\n  {{token}}`, ['-n']],
    ['a script under -vv', `${KEY}\na:\n  #!/bin/sh\n  # {{env('API_TOKEN')}}`, ['-vv']],
    ['a variable from a backtick', `SIGN_KEY := \`printf hun; echo ter3\`\n${KEY}\na:\n  true {{SIGN_KEY}}`, []],
    ['a file of jr:dotenv', `[metadata("jr:dotenv", ".env")]\n${KEY}\na:\n  true {{env('OTHER_KEY')}}`, []],
    ['`[env]`', `[env('A_KEY', 'hunter' + '3')]\n${KEY}\na:\n  true hunter3`, []],
    ['an error', `${KEY}\na:\n  {{error(env('API_TOKEN'))}}`, []],
    ['the error of a variable', `token := 'hunter3'\nb := error(token)\n${KEY}\na:`, []],
    ['the line that an error shows', `token := 'hunter3'\n${KEY}\na:\n  {{error('hunter3')}}`, []],
    ['a bad argument', `[arg('token', pattern='x')]\n${KEY}\na token:`, ['a', SECRET]],
    ['a quoted argument', `${KEY}\na token:\n  true {{token}} "{{token}}"`, ['--quote-arguments', 'a', SECRET]],
    ['a question', `[confirm(env('API_TOKEN'))]\n${KEY}\na:`, []],
    [
      'a label',
      `${KEY}\na token:\n  @echo`,
      ['--output', 'prefixed', 'a', `hunter3${'x'.repeat(30)}k3y`, 'a', 'b-b-b'],
    ],
    ['the report', `${KEY}\na token:\n  @{{error(token)}}`, ['--report', '--report-json', '-', 'a', SECRET]],
    ['prefixed output', PRINTS, ['--output', 'prefixed']],
    ['grouped output', PRINTS, ['--output', 'grouped']],
    ["a backtick's errors", `${KEY}\na:\n  @true {{\`echo "$API_TOKEN" >&2\`}}`, ['--output', 'grouped']],
    ['a service that is read', `b: a\n  @true\n[metadata("jr:service", "line:hunter")]\n${PRINTS}; sleep 600`, []],
  ])('hides a value in %s', (_, justfile, args) => {
    expectHidden(project(justfile, { '.env': 'OTHER_KEY=hunter3\n' }).run(args, { env }));
  });

  test('hides each line of a value, and leaves other text alone', () => {
    const subject = project(`${KEY}\na:\n  @echo "$PEM_KEY" | sed 's/^/ /'; printf '%s first li' "$EMPTY_KEY"`);
    const result = subject.run('--output prefixed', { env: { PEM_KEY: 'first line\nsecond line\n}', EMPTY_KEY: '' } });
    expect(result).toEqual(ok('[a]  ***\n[a]  ***\n[a]  }\n[a]  first li\n'));
  });

  test('leaves a command its own streams, and other recipes their values', () => {
    const subject = project(`${PRINTS}\nb:\n  true {{quote(env('API_TOKEN'))}}`);
    expect([subject.run('a', { env }).stdout, subject.run('b', { env }).stderr]).toEqual([
      `<${SECRET}>\n`,
      expect.stringContaining('hunter2'),
    ]);
  });

  test('keeps a value out of records and archives, even of a recipe that had run without the key', () => {
    const cached = `[metadata("jr:inputs", "in", "jr:log", "jr:restore")]\n`;
    const subject = project(cached + PRINTS.replace(`${KEY}\n`, ''), { in: '' });
    expect(subject.run([], { env }).stdout).toContain('hunter2');
    subject.write({ justfile: cached + PRINTS });
    expectHidden(subject.run([], { env }));
    const record = fs.readdirSync(subject.path('.justcache')).find((name) => name.endsWith('.json'));
    const { runs } = JSON.parse(subject.read(join('.justcache', record)));
    expect(runs.map(({ printed }) => /hunter/.test(Buffer.from(printed, 'base64').toString()))).toEqual([false]);
    fs.rmSync(subject.path('.justcache'), { recursive: true });
    expect(subject.run()).toEqual(ok('<***>\n', 'restored `a` from the cache\n<***>\n'));
  });

  test('on GitHub Actions, registers each mask before anything runs, and never on standard output', () => {
    const subject = project(`${KEY}\na: first\nfirst:\n  @echo first >&2`);
    const result = subject.run([], { env: { GITHUB_ACTIONS: 'true', A_KEY: 'plain', B_KEY: 'line1\n::error::x' } });
    expect([result.stdout, result.stderr]).toEqual([
      '',
      expect.stringMatching(
        /^::add-mask::plain\n(?:::add-mask::.*\n)*::add-mask::::error::x\n(?:::add-mask::.*\n)*first\n$/,
      ),
    ]);
  });

  test('refuses a value in place of a name', () => {
    const subject = project('token := "x"\n[metadata("jr:secret", "{{token}}")]\na:');
    expect(subject.run()).toEqual(failure('takes the name of a variable'));
  });
});
