// Both completion scripts, in PowerShell itself.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fixture, has, JR, pathOf } from '../support/project.js';
import { terminal } from '../support/terminal.js';

const PWSH = pathOf('pwsh');
const OFFLINE = { POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' };
const OWN = 'jr --completions powershell | Out-String | Invoke-Expression';
const PROTOCOL = '$env:JUST_COMPLETE = "powershell"; just | Out-String | Invoke-Expression; $env:JUST_COMPLETE = $null';

function prepared() {
  const subject = fixture('monorepo');
  const more = `[arg('e', pattern='dev|a b'), group("it's $(New-Item pwned)")]\nship e:\n`;
  subject.write({ justfile: `${subject.read('justfile')}\n${more}` });
  symlinkSync(JR, join(subject.bin, 'just'));
  return subject;
}

function offered(subject, setUp, lines) {
  subject.write({
    '../home/lines.json': JSON.stringify(lines),
    '../home/ask.ps1': `${setUp}
foreach ($line in Get-Content ~/lines.json | ConvertFrom-Json) {
  (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText -join ','
}`,
  });
  const { stdout, stderr } = subject.exec(PWSH, ['-NoProfile', '-File', '../home/ask.ps1'], { env: OFFLINE });
  expect(stderr).toBe('');
  return stdout.split('\n').slice(0, -1);
}

describe.runIf(PWSH).each([
  ['jr', OWN],
  ['just', PROTOCOL],
])('the script for %s', (name, setUp) => {
  test('offers recipes, flags, variables and values, and quotes them', () => {
    const cases = {
      ch: 'check',
      'web::l': 'web::lint',
      'web l': 'lint',
      vers: 'version=',
      '--keep': '--keep-going',
      '--output=pre': '--output=prefixed',
      '-f packages/api/justfile ch': 'check',
      'ship ': "dev,'a b'",
      "ship 'a": "'a b'",
      '--list --group i': "'it''s $(New-Item pwned)'",
      'tag tools/VE': expect.stringMatching(/tools\/VERSION$/),
    };
    const subject = prepared();
    const lines = Object.keys(cases).map((line) => `${name} ${line}`);
    expect(offered(subject, setUp, lines)).toEqual(Object.values(cases));
    expect(subject.exists('pwned')).toBe(false);
  });

  test.runIf(has('tmux'))('answers Tab in a terminal, and recipes still run', async () => {
    const subject = prepared().write({ '../home/rc.ps1': `${setUp}; function prompt { 'ready> ' }` });
    Object.assign(subject.env, OFFLINE);
    const screen = await terminal(subject, `'${PWSH}' -NoLogo -NoProfile -NoExit -Command '. ~/rc.ps1'`);
    screen.type(`${name} --show web::l`);
    screen.press('Tab');
    await screen.shows(`ready> ${name} --show web::lint`);
    screen.press('Enter');
    await screen.shows(/^lint:/m);
  });
});

test.runIf(PWSH)('a wrapper function is completed with its own flags', () => {
  const setUp = `${OWN}\nfunction api { jr -f packages/api/justfile @args }\nRegister-jrCompletion api '-f', 'packages/api/justfile'`;
  expect(offered(prepared(), setUp, ['api '])).toEqual(['build,check']);
});
