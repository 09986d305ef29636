import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { replace } from '../../src/builtins/strings.js';
import { LIMITS } from '../../src/diagnostics/limits.js';
import { parseDotenv } from '../../src/load/dotenv-parse.js';
import { compileRegex } from '../../src/system/regex.js';
import { failure, ok, project } from '../support/project.js';

const lines = (count, make) => Array.from({ length: count }, (_, index) => `${make(index)}\n`).join('');
const plainly = (name) => `\${${name}}\${${name}}`;
/** `A0` has 8 characters, and each further line doubles the last. */
const doubling = (count, twice = plainly) => `A0=xxxxxxxx\n${lines(count, (n) => `A${n + 1}=${twice(`A${n}`)}`)}`;
const RECIPE = 'a:\n  @true\n';

/** Node aborts if it needs more than this for its values. */
const capped = (megabytes) => ({ env: { NODE_OPTIONS: `--max-old-space-size=${megabytes}` } });

describe('an environment that grows without bounds', () => {
  test.each([
    ['`set dotenv-load`', `set dotenv-load\n${RECIPE}`, 'a', '.env:25: '],
    ['`-E`', RECIPE, '-E .env a', '.env:25: '],
    ['`--dotenv-filename`', RECIPE, '--dotenv-filename .env a', '.env:25: '],
    ['a module', 'mod m', 'm a', '.env:25: '],
    ['`dotenv-command`', `set dotenv-command := 'cat .env'\n${RECIPE}`, 'a', '`cat .env`:25: '],
    ['`jr:dotenv`', `[metadata('jr:dotenv', '.env')]\n${RECIPE}`, 'a', '.env:25: '],
  ])('is refused at its line when %s loads it', (_, justfile, args, place) => {
    const subject = project(justfile, { '.env': doubling(40), 'm.just': `set dotenv-load\n${RECIPE}` });
    expect(subject.run(args, capped(64))).toEqual(failure(`${place}with this line, the variables are longer`));
  });

  test.each([
    ['bare names', doubling(40, (name) => `$${name}$${name}`), 25],
    ['double quotes', doubling(40, (name) => `"${plainly(name)}"`), 25],
    ['defaults', doubling(40, (name) => `\${UNSET:-$${name}$${name}}`), 25],
    ['lines that just refuses', doubling(40, (name) => `$${name} $${name}`), 24],
    ['one name', `A=xxxxxxxx\n${'A=$A$A\n'.repeat(40)}`, 26],
    ['many moderate values', doubling(13) + lines(20_000, (n) => `B${n}=$A13`), 2061],
    ['many references in a line', `${doubling(18)}B=${'$A18'.repeat(5000)}`, 20],
    ['many references in a line that just refuses', `${doubling(18)}B=${'$A18 '.repeat(5000)}`, 20],
  ])('is refused at its line when it grows through %s', (_, text, line) => {
    const subject = project(`set dotenv-load\n${RECIPE}`, { '.env': text });
    expect(subject.run('a', capped(64))).toEqual(failure(`.env:${line}: with this line`));
  });

  test('counts the files of `jr:dotenv` together', () => {
    const subject = project(`[metadata('jr:dotenv', 'one', 'two')]\n${RECIPE}`, { one: doubling(23), two: '\nB=$A1' });
    expect(subject.run('a', capped(64))).toEqual(failure('two:2: with this line'));
  });

  test('loads up to the limit, to which a replaced value does not count', async () => {
    const values = await parseDotenv(`${doubling(23)}${'B=$A0\n'.repeat(3)}`, '.env');
    expect([...values.values()].reduce((total, { length }) => total + length, 0)).toBe(LIMITS.builtLength);
  });

  test('serves `env()` below the limit, and gets the refusal of the system if a command needs it', () => {
    const subject = project(`set dotenv-load\nx := trim_start_matches(env('A20'), env('A19')) + 'end'\n${RECIPE}`);
    subject.write({ '.env': doubling(23) });
    expect(subject.run('--evaluate x', capped(64))).toEqual(ok('end'));
    expect(subject.run('a', capped(64))).toEqual(failure('too long for the system'));
  });

  test('is refused if a command prints it without end', () => {
    expect(project(`set dotenv-command := 'yes A=1'\n${RECIPE}`).run('a')).toEqual(failure('limit of 16 MiB'));
  });
});

describe('a value that grows without bounds', () => {
  test.each([
    'f"{{@}}{{@}}"',
    'join(@, @)',
    'append(@, @)',
    'join_list([@, @])',
    'join_list(split(@, ""), @)',
    'replace(@, "x", @)',
    'replace(@, "", @)',
    'replace_regex(@, "x", @)',
    'replace_regex(@, "(?s).+", "$0${0}")',
  ])('through %s is refused at its place', (step) => {
    const steps = lines(40, (n) => `v${n + 1} := ${step.replaceAll('@', `v${n}`)}`);
    const subject = project(`set unstable\nset lists\nv0 := "x x x x"\n${steps}`);
    expect(subject.run('--evaluate v40', capped(400))).toEqual(failure(/^error: .*the limit of.*\n.* justfile:\d+:/));
  });

  test('in a recipe line is refused at that line', () => {
    const variables = `v0 := "xxxxxxxx"\n${lines(23, (n) => `v${n + 1} := v${n} + v${n}`)}`;
    const subject = project(`a:\n  @true ${'{{v23}}'.repeat(20)}\n${variables}`);
    expect(subject.run('a', capped(64))).toEqual(failure(/^error: .*the limit of.*\n.* justfile:2:/));
  });

  test('in a backtick is refused at that backtick', () => {
    expect(project('x := `yes`').run('--evaluate')).toEqual(failure(/limit of 128 MiB\n.* justfile:1:6/));
  });

  test('`replace_regex()` goes by what it would really add', async () => {
    const regex = await compileRegex('(a)(b*)');
    const text = `${'a'.repeat(1024)}${'-'.repeat(100_000)}`;
    const adding = (extra) => regex.replaceAll(text, `$1$2$$${'x'.repeat(LIMITS.regexGrowth / 1024 - 1 + extra)}`);
    expect(adding(0).length).toBe(text.length + LIMITS.regexGrowth);
    expect(() => adding(1)).toThrow('the limit of');
  });
});

test('`replace()` agrees with splitting and joining', () => {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom('a', 'b', '😀', '$&'), maxLength });
  fc.assert(
    fc.property(text(12), fc.constantFrom(1, 1000), text(2), text(3), (unit, times, from, to) => {
      const whole = unit.repeat(times);
      expect(replace(whole, from, to)).toBe((from === '' ? ['', ...whole, ''] : whole.split(from)).join(to));
    }),
  );
});
