import { describe, expect, test } from 'vitest';
import { fixture, has, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';

async function picker(subject) {
  const screen = await terminal(subject);
  screen.enter('jr --choose; echo "status $?"');
  await screen.shows('Run which recipe?');
  return screen;
}

describe.runIf(has('tmux'))('--choose without fzf', () => {
  test('shows groups and doc comments, searches them, and asks for arguments until they fit', async () => {
    const screen = await picker(fixture('team-cli'));
    await screen.shows(/\[database\] db-reset +# Drop and recreate/);
    screen.type('roll');
    await expect.poll(() => screen.screen()).not.toContain('db-reset');
    screen.press('Enter');
    await screen.shows('service (The name of the service');
    screen.enter('BAD');
    await screen.shows('but is given `BAD`');
    screen.enter('billing');
    await screen.shows(/--stage \(Where it goes\)[^]*the default, 'staging'[^]*production/);
    screen.press('Down', 'Enter');
    await screen.shows('--wait (Block until');
    screen.press('Enter');
    await screen.shows('deploying billing to production on eu-1 (wait: no)\nstatus 0');
  });

  test('matches letters in order, and lets optional parameters be left out', async () => {
    const screen = await picker(
      project("a:\n[positional-arguments]\ndeploy-web x='one' y='two' *rest:\n  @printf '<%s>' \"$@\""),
    );
    screen.type('dplw');
    await screen.shows('Search: dplw');
    screen.press('Enter');
    await screen.shows("x (Enter for the default, 'one')");
    screen.press('Enter');
    await screen.shows('y (Enter');
    screen.enter("it's two words");
    await screen.shows('rest (separate');
    screen.enter("it's two");
    await screen.shows("<one><it's two words><it's><two>status 0");
  });

  test('takes several values, and leaves the terminal fit for the recipe', async () => {
    const screen = await picker(
      project(
        '[positional-arguments]\na +words:\n  @printf "<%s>" "$@"; printf " more? "; read more; echo "got $more"',
      ),
    );
    screen.press('Enter');
    await screen.shows('separate several with spaces');
    screen.enter('x "y z"');
    await screen.shows('<x><y z> more?');
    screen.enter('yes');
    await screen.shows('more? yes\ngot yes\nstatus 0');
  });

  test('prefers a name to a comment that mentions it', async () => {
    const screen = await picker(project('# Runs before test\nbuild:\n  @echo chose-build\ntest:\n  @echo chose-test'));
    screen.type('test');
    await screen.shows('Search: test');
    screen.press('Enter');
    await screen.shows(/chose-\w+/);
    expect(screen.screen()).toContain('chose-test');
  });

  test.each(['Escape', 'C-c'])('%s runs nothing', async (key) => {
    const screen = await picker(project('a:\n  @echo ran'));
    screen.press(key);
    await screen.shows('status 0');
    expect(screen.screen()).not.toContain('ran');
  });
});
