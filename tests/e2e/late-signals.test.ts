import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { has, IS_STANDALONE, ok, project } from '../support/project.js';

const PTRACE_SCOPE = '/proc/sys/kernel/yama/ptrace_scope';
const scope = existsSync(PTRACE_SCOPE) ? Number(readFileSync(PTRACE_SCOPE, 'utf8')) : 0;
const mayAttach = scope === 0 || (scope < 3 && process.getuid?.() === 0);

/** Sends SIGINT by way of an idle thread of Node's, which strace then holds in the handler, as a busy machine might. */
const INTERRUPT = `
thread=$(ls -v /proc/$1/task | sed -n 4p)
: > trace
strace -qq -o trace -p $thread -e inject=read:delay_enter=300000 > /dev/null 2>&1 &
until [ -s trace ] && grep -q '^State:.S' /proc/$thread/status; do sleep 0.02; done
kill -INT $thread
for try in $(seq 200); do grep -q '^read' trace && break; sleep 0.02; done
`;
const CTRL_C = 'sh interrupt.sh $PPID';
const KILLED = `${CTRL_C}; kill -INT $$`;

function interrupted(justfile) {
  return project(justfile, { 'interrupt.sh': INTERRUPT, in: '' });
}

describe.runIf(process.platform === 'linux' && !IS_STANDALONE && mayAttach && has('strace'))(
  'Ctrl-C that jr hears of after the end of the command',
  () => {
    test.each([KILLED, `${CTRL_C}; exit 1`])('stops --keep-going: %s', (command) => {
      expect(interrupted(`a:\n  @${command}\nb:\n  @echo b`).run('--keep-going a b')).toMatchObject({
        status: 130,
        stdout: '',
      });
    });

    test.each([
      ['a line', `a:\n  @${CTRL_C}\n  @echo next`],
      ['a script', `b: a\n  @echo next\na:\n  #!/bin/sh\n  ${CTRL_C}`],
      ['a backtick', `x := \`${CTRL_C}\`\na:\n  @echo next`],
    ])('stops the run after %s that succeeds', (_, justfile) => {
      expect(interrupted(justfile).run()).toMatchObject({ status: 130, stdout: '' });
    });

    test('is forgiven with its `-` line, and not held against the next', () => {
      expect(interrupted(`a:\n  -@${KILLED}\n  @sleep 0.5\n  @echo next`).run()).toEqual(ok('next\n'));
    });

    test('does not cut a clean-up short', () => {
      const justfile = `[metadata("jr:finally", "down")]\na:\n  @${KILLED}\ndown:\n  @sleep 0.5\n  @echo down`;
      expect(interrupted(justfile).run()).toMatchObject({ status: 130, stdout: 'down\n' });
    });

    test('keeps the run from being recorded', () => {
      const subject = interrupted(`[metadata("jr:inputs", "in")]\na:\n  @echo ran; test -e trace || ${CTRL_C}`);
      expect([subject.run().status, subject.run()]).toEqual([130, ok('ran\n')]);
    });

    test('is not taken for the fault of a service', () => {
      const service = `[metadata("jr:service", "command:false")]\ndb:\n  @${KILLED}`;
      expect(interrupted(`a: db\n${service}`).run()).toMatchObject({
        status: 130,
        stderr: expect.not.stringContaining('service'),
      });
    });
  },
);
