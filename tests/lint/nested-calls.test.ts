// Calls of `just` through a variable or a directory, with a flag that asks about a name, and with options.
import { describe, expect, test } from 'vitest';
import { body, cases, findingsIn } from '../support/lint.js';

const JUST = 'j := just_executable()\n';
const chain = (length, step) =>
  Array.from({ length }, (_, index) => `v${index + 1} := ${step(`v${index}`)}\n`).join('');

describe('a call through a variable', () => {
  cases('unknown-recipe', [
    JUST + body('{{ j }} «nope»', '@"{{j}}" -q a «nope»', '{{ quote(j) }} «nope»', 'x && sudo {{j}} «nope»', '{{j}} a'),
    `j := "just"\n${body('{{j}} «nope»')}`,
    `j := quote(just_executable())\n${body('{{j}} «nope»')}`,
    `j := require('just')\n${body('{{j}} «nope»')}`,
    `k := (j)\nl := k + ' --yes'\n${JUST}${body('{{l}} «nope»')}`,
    `j := just_executable() + " --justfile " + quote(justfile())\n${body('cd x && {{j}} «nope»')}`,
    `j := f'{{just_executable()}} -f {{justfile_directory() / "justfile"}} -d .'\n${body('cd x && {{j}} «nope»')}`,
    `export J := just_executable()\n${body('$J «nope»', '"$J" «nope»', '${J} «nope»')}`,
    `set export\nj := 'just --yes'\n${body('$j «nope»', '"$j" nope')}`,
    { justfile: `import 'i.just'\n${body('{{j}} «nope»')}`, 'i.just': JUST },
    { justfile: "export J := 'just'\nmod m\n", 'm.just': body('$J «nope»') },
  ]);
  cases('missing-argument', [`${JUST}b x:\n${body('{{j}} «b»', '{{j}} b 1')}`]);
  cases('unknown-override', [JUST + body('{{j}} «nope»=1 a', '{{j}} j=1 a')]);

  describe('is left alone when unsure', () => {
    cases('unknown-recipe', [
      ...[
        "env('J', 'just')",
        '`echo just`',
        "if os() == 'linux' { 'just' } else { 'make' }",
        "'just -f other.just'",
        "'just --global-justfile'",
        "'just ' + env('FLAGS')",
        "'just docker'",
        "'cd x && just'",
        "'just; echo'",
        "'echo just'",
        "'just #'",
        "'ssh host just'",
        "'justify'",
      ].map((value) => `j := ${value}\n${body('{{j}} nope')}`),
      `j := 'just --yes'\n${body('"{{j}}" nope')}`,
      JUST + body('cd x && {{j}} nope', '{{j}}x nope', '$j nope', '{{j}} nope 2>/dev/null'),
      `${JUST}a j:\n  {{j}} nope\n`,
      `[unix]\nj := 'just'\n[windows]\nj := 'make'\n${body('{{j}} nope')}`,
      `export J := 'just'\n${body('J=make; $J nope', '. ./env; $J nope', "'$J' nope")}b $J:\n  $J nope\n`,
      `export J := 'just'\n[env('J', 'make')]\n${body('$J nope')}`,
      `export J := quote('just')\n${body('$J nope')}`,
      { justfile: "export J := 'just'\nmod m\n", 'm.just': `unexport J\n${body('$J nope')}` },
    ]);
  });

  test('a long chain of variables is followed, and one that doubles is given up', async () => {
    const rulesIn = async (variables, last) =>
      (await findingsIn(`v0 := just_executable()\n${variables}${body(`{{${last}}} nope`)}`)).map(({ rule }) => rule);
    expect(await rulesIn(chain(5000, String), 'v5000')).toEqual(['unknown-recipe']);
    const doubling = chain(60, (name) => `${name} + ${name}`);
    expect(await rulesIn(doubling, 'v60')).toEqual([]);
  });
});

describe('a call with a directory', () => {
  const withDocker = (...lines) => ({ justfile: `mod docker\n${body(...lines)}`, 'docker/justfile': 'build:\n' });
  cases('unknown-recipe', [
    withDocker('just docker/build', 'just docker/«a»', 'just "./docker/«nope»"', 'just docker/ build «a»'),
    withDocker('just -f docker/justfile «a»', 'cd x; just {{justfile_directory()}}/docker/«a»'),
    withDocker('just other/nope', 'cd x; just docker/a', 'just $x/a'),
    { justfile: 'mod docker\ntop:\n', 'docker/justfile': body('just ../top', 'just .. top', 'just ../«a»') },
  ]);
});

describe('a flag that asks about a name', () => {
  const withModule = (...lines) => ({
    justfile: `mod m\nmod? absent\nalias b := a\n${body(...lines)}`,
    'm.just': 'c:',
  });
  cases('unknown-recipe', [
    withModule('just --list «nope»', 'just -u -l «nope» --list-submodules', 'just --list «a»', 'just --list m «c»'),
    withModule('just --show «nope»', 'just -s «m»', 'just --show «m::nope»', 'just --show «a» a'),
    withModule('just --usage «nope»', 'just --usage m «nope»'),
    withModule('just --list', 'just --list m', 'just --show b', 'just -s m c', 'just --usage m', 'just --usage m::c'),
    withModule('just --list absent', 'just --list nope -f other', 'just --list nope $flags', 'just --list sub/'),
    withModule('just --list-heading nope --list', 'just --usage nope && x', 'just --show nope 2>/dev/null'),
  ]);
  cases('missing-argument', [`b x:\n${body('just --show b', 'just --usage b')}`]);
});

describe('an option that is passed by position', () => {
  const GREET = "[arg('who', long, short='w')]\ngreet who='x':\n";
  const SHIP = "[arg('fast', long, value='1')]\n[arg('to', long)]\nship what to='' fast='':\n";
  cases('missing-argument', [
    GREET + body('just greet «ada»', 'just greet «"Ada L"»', 'just a greet «1.5»'),
    GREET +
      body('just greet a', 'just greet --who ada', 'just greet -w=ada a', 'just greet {{"ada"}}', 'just greet $x'),
    SHIP + body('just ship it «home»', 'just ship --fast it «home»', 'just ship it --to home «fast»', 'just ship it'),
    `[arg('who', long)]\ngreet who:\n${body('just greet «ada»', 'just «greet» a')}`,
    `[arg('who', long)]\ngreet who='' *rest:\n${body('just greet ada')}`,
    `set fallback\n${GREET}${body('just greet ada')}`,
    `[unix]\n${GREET}[windows]\ngreet who:\n${body('just greet ada')}`,
  ]);
  cases('unknown-recipe', [GREET + body('just greet ada', 'just greet --who ada «nope»', 'just greet -w nope')]);

  test('the help spells the option', async () => {
    const findings = await findingsIn(SHIP + body('just ship it home', 'just ship it fast'));
    expect(findings.map(({ help }) => help)).toEqual([
      'to pass it as an option, write `--to home`',
      'to pass it as an option, write `--fast`',
    ]);
  });
});

describe('a private recipe that is called through a variable is used', () => {
  cases('unused-recipe', [
    `${JUST}k := j\n${body('{{k}} _b')}_b:\n«_c»:\n`,
    `export RUN := env('RUN', 'jr')\n${body('$RUN _b')}_b:\n`,
    `j := 'make'\n${body('{{j}} _b')}«_b»:\n`,
  ]);
});
