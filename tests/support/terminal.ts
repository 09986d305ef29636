import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';

/** An interactive shell in a real terminal, on a tmux server of the test's own. */
export async function terminal(project, shell = 'bash --norc --noprofile') {
  const socket = join(project.home, 'tmux');
  const env = { ...project.env, SHELL: '/bin/sh', PS1: 'ready> ' };
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...args], { env, cwd: project.dir, encoding: 'utf8' });
  tmux('new-session', '-d', '-x', '120', '-y', '50', `PS1='ready> ' exec ${shell}`);
  onTestFinished(() => void tmux('kill-server'));
  const screen = (...flags) =>
    tmux('capture-pane', '-p', '-J', ...flags)
      .replace(/ +$/gm, '')
      .trimEnd();
  const self = {
    screen,
    type: (text) => void tmux('send-keys', '-l', '--', text),
    press: (...keys) => void tmux('send-keys', ...keys),
    enter(text) {
      self.type(text);
      self.press('Enter');
    },
    shows: (wanted) => expect.poll(() => screen()).toMatch(wanted),
  };
  await self.shows('ready>');
  return self;
}
