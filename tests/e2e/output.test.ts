import { describe, expect, test } from 'vitest';
import { has, ok, project, waitFor } from '../support/project.js';
import { terminal } from '../support/terminal.js';

test.runIf(has('tmux'))('in a terminal, a bar moves behind its prefix and a colour carries on', async () => {
  const subject = project(`a:
  @printf '\\033[35mone\\ntwo\\n\\r10%%' >&2; ${waitFor('next')}; printf '\\r\\033[2K20%%' >&2; ${waitFor('end')}
b:
  @${waitFor('speak')}; echo plain`);
  const screen = await terminal(subject);
  screen.enter('jr --parallel --output prefixed a b');
  await screen.shows(/\[a\] two\n\[a\] 10%$/);
  subject.write({ next: '' });
  await screen.shows(/\[a\] two\n\[a\] 20%$/);
  subject.write({ speak: '' });
  await screen.shows(/\[a\] 20%\n\[b\] plain$/);
  const colors = ['two', '20%', ' plain'].map((text) => /(\d+)m$/.exec(screen.screen('-e').split(text)[0])?.[1]);
  expect(colors).toEqual(['35', '35', '39']);
  subject.write({ end: '' });
  await screen.shows(/plain\nready>$/);
});

describe.runIf(has('tmux'))('in a terminal, bars that move in turns', () => {
  /** A frame is written once the one before it shows, and all recipes stay until the last does. */
  async function drawing(turns) {
    const bodyOf = (name) =>
      turns.map(([who, text], turn) => (who === name ? `${waitFor(`turn${turn}`)}; printf '${text}'; ` : '')).join('');
    const subject = project(['a', 'b', 'c'].map((name) => `${name}:\n  @${bodyOf(name)}${waitFor('end')}`).join('\n'));
    const screen = await terminal(subject);
    screen.enter('clear; jr --parallel --output prefixed a b c');
    await screen.shows(/^\s*$/);
    for (const turn of turns.keys()) {
      const before = screen.screen();
      subject.write({ [`turn${turn}`]: '' });
      await expect.poll(() => screen.screen()).not.toBe(before);
    }
    subject.write({ end: '' });
    await screen.shows(/\nready>$/);
    return screen.screen().split('\n').slice(0, -1);
  }
  const turnsOf = (text) => text.split(' ').map((turn) => turn.split(':'));

  test('keep a row each, however they return and whichever ends first', async () => {
    const turns = turnsOf(String.raw`a:\r1 b:1\r c:\r1 a:\r2 b:2\r a:. c:\r2 b:done\n a:\r\033[2K3 c:\r3`);
    expect(await drawing(turns)).toEqual(['[a] 3', '[b] done', '[c] 3']);
  });

  test('overwrite neither other output nor a bar that has wrapped', async () => {
    const wide = 'w'.repeat(130);
    const turns = turnsOf(String.raw`a:\r1 b:\r1 c:line\n a:\r2 b:\r${wide} a:\r3`);
    expect(await drawing(turns)).toEqual(['[a] 1', '[b] 1', '[c] line', '[a] 2', `[b] ${wide}`, '[a] 3']);
  });
});

test('on GitHub Actions, workflow commands pass without a prefix', () => {
  const subject = project('a:\n  @echo ::add-mask::secret; echo text; echo ::error::bad >&2');
  expect(subject.run('--output prefixed', { env: { GITHUB_ACTIONS: 'true' } })).toEqual(
    ok('::add-mask::secret\n[a] text\n', '::error::bad\n'),
  );
});

describe('--output failures', () => {
  test('shows the output of the recipes that fail, before their errors', () => {
    const subject = project('good:\n  echo fine\nbad: good\n  echo why; exit 3\nworse x=`echo tick >&2; exit 4`:');
    expect(subject.run('--output failures good')).toEqual(ok(''));
    expect(subject.run('--output failures --keep-going bad worse')).toEqual({
      status: 3,
      stdout: 'why\n',
      stderr: expect.stringMatching(/^echo why; exit 3\nerror: recipe `bad` failed.*\ntick\nerror: backtick/),
    });
  });

  test('shows what an interrupted recipe had written', async () => {
    const subject = project('a:\n  @echo stuck; echo $$ > pid; exec sleep 600');
    const run = subject.start('--output failures');
    await subject.pid('pid');
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: 'stuck\n' });
  });
});
