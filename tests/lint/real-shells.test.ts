// What the rules say of dash and bash is held against dash and bash.
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { body, findingsIn } from '../support/lint.js';
import { has, project } from '../support/project.js';

const BASHISMS = [
  '[[ a = a ]]',
  'echo : > f; source ./f',
  '((1 + 1))',
  'for ((i=0; i<1; i++)); do :; done',
  'function f { :; }',
  'select x in; do :; done',
  'cat <<< a',
  'cat <(echo a)',
  'echo a &> f; wait',
  'echo a >& ./f',
  'echo a |& cat',
  'x=(a b)',
  'x=a; x+=b',
  'x=a; echo ${x[0]}',
  'x=a; echo ${x/a/b}',
  'x=ab; echo ${x:1}',
  'x=a; echo ${x^^}',
  'x=a; echo ${x@Q}',
  'x=x; echo ${!x}',
  "echo $'a'",
  'echo {a,b}',
  'for x in {1..3}; do echo $x; done',
  '[ a == a ]',
  'test a == a',
  'echo -e a',
  'printf -v x a',
  'export -n x',
  'echo a | read -n1 x',
  'echo a | read -rs x',
  'true & wait -n',
  'set -o pipefail',
  'trap : ERR',
  'trap : SIGINT',
  'pushd .',
  'declare x',
  'typeset x',
  'let 1',
  'shopt -s nullglob',
  'mapfile x < /dev/null',
  ': $RANDOM',
  ': $OSTYPE',
  ': ${EUID}',
];

describe.runIf(has('dash') && has('bash'))('dash and bash', () => {
  test.each(BASHISMS)('`%s` works in bash, and not in dash', async (line) => {
    expect((await findingsIn(body(line))).map(({ rule }) => rule)).toEqual(['bashism']);
    const scratch = project();
    const [dash, bash] = ['dash', 'bash'].map((shell) => scratch.exec(shell, ['-cu', line]));
    expect(bash.status).toBe(0);
    // Some distributions' dash has learnt these two.
    const mayWork = /pipefail|\$'/.test(line);
    expect(mayWork || dash.status !== 0 || dash.stdout !== bash.stdout).toBe(true);
  });

  const WORDS =
    'if then else fi for in do done while case esac a b=1 $x ; ; ;; && | & ( ) { } " \' $( ` > < # ! {{"v"}}'.split(
      ' ',
    );
  const lines = fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 7 }).map((words) => words.join(' '));

  test.each(['dash', 'bash'])('a line that is said not to parse in %s does not', async (shell) => {
    const samples = fc.sample(lines, { seed: 1, numRuns: 60 });
    const tally = { reported: 0, missed: [], wrong: [] };
    for (const line of samples) {
      const findings = await findingsIn(`set shell := ['${shell}', '-c']\n${body(line)}`);
      const isReported = findings.some(({ rule }) => rule === 'shell-syntax');
      const { status } = spawnSync(shell, ['-n', '-c', line.replaceAll('{{"v"}}', 'v')], { stdio: 'ignore' });
      // bash parses what is in backticks only when it runs them.
      if (isReported && status === 0 && !(shell === 'bash' && line.includes('`'))) tally.wrong.push(line);
      if (!isReported && status !== 0 && !line.includes('{{')) tally.missed.push(line);
      tally.reported += Number(isReported);
    }
    expect(tally.wrong).toEqual([]);
    expect(tally.missed.length < tally.reported / 20 ? [] : tally.missed).toEqual([]);
  });
});
