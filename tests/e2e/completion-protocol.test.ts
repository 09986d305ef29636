// A shell that was set up for just, with jr in its place.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failure, has, JR, ok, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';

const JUSTFILE = `version := '1'
mod web
first:
  @touch ran
[group('two words; touch ran')]
check:
[arg('stage', pattern='dev|first-light')]
ship stage:
`;

function linked() {
  const subject = project(JUSTFILE, { 'web.just': 'lint:', 'tools/a file': '', '../home/own.just': 'mine:' });
  symlinkSync(JR, join(subject.bin, 'just'));
  return subject;
}

const ZSH_STUB = `#compdef just
source <(JUST_COMPLETE=zsh just)
if [ "$funcstack[1]" = "_just" ]; then _clap_dynamic_completer_just "$@"; fi
`;

/** Each start-up file also makes \`j\` complete as \`just\` does. */
const SET_UPS = {
  bash: {
    command: 'bash --noprofile --rcfile ~/rc',
    rc: `PS1='ready> '; eval "$(JUST_COMPLETE=bash just)"; alias j=just; complete -F _clap_complete_just j`,
  },
  'bash, without compopt': {
    command: 'bash --noprofile --rcfile ~/rc',
    rc: `PS1='ready> '; enable -n compopt; eval "$(JUST_COMPLETE=bash just)"; alias j=just; complete -o nospace -F _clap_complete_just j`,
  },
  'zsh, from fpath': {
    command: 'env ZDOTDIR=$HOME zsh -d',
    file: '.zshrc',
    rc: `PS1='ready> '; fpath=(~/functions $fpath); autoload compinit; compinit -u -D; alias j=just`,
  },
  'zsh, sourced': {
    command: 'env ZDOTDIR=$HOME zsh -d',
    file: '.zshrc',
    rc: `PS1='ready> '; autoload compinit; compinit -u -D; source ~/functions/_just; j() { just $@ }; compdef _clap_dynamic_completer_just j`,
  },
  fish: {
    command: `fish --no-config -C 'source ~/rc'`,
    rc: `function fish_prompt; echo -n "ready> "; end; set fish_autosuggestion_enabled 0\nJUST_COMPLETE=fish just | source\nalias j=just`,
  },
  elvish: {
    command: 'elvish -rc ~/rc -db /dev/null -sock /dev/null/none',
    rc: `set edit:prompt = { put 'ready> ' }; set edit:rprompt = { }
eval (E:JUST_COMPLETE=elvish just | slurp)
set edit:completion:arg-completer[j] = $edit:completion:arg-completer[just]`,
  },
};

/** An X typed after the Tab shows whether a space follows the word. */
const PLAIN_WORDS = [
  ['just web::l', 'just web::lint X'],
  ['just too', 'just tools/X'],
  ['just -f ~/own.just mi', 'just -f ~/own.just mine X'],
  ['j ch', 'j check X'],
  ['just ship fi', 'just ship first-light X'],
];
/** Elvish quotes these by itself, and opens a menu for them. */
const SPECIAL_WORDS = [
  ['just vers', 'just version=X'],
  ['just --color=al', 'just --color=always X'],
  ['just -f ~/ow', 'just -f ~/own.just X'],
  ['just --group tw', 'just --group two\\ words\\;\\ touch\\ ran X'],
];

test.for(Object.entries(SET_UPS))('Tab completes in %s, and nothing runs', async ([name, setUp], { skip }) => {
  const [shell] = name.split(',');
  skip(!has(shell) || !has('tmux'));
  const subject = linked().write({ [`../home/${setUp.file ?? 'rc'}`]: setUp.rc, '../home/functions/_just': ZSH_STUB });
  const screen = await terminal(subject, setUp.command);
  for (const [typed, completed] of shell === 'elvish' ? PLAIN_WORDS : [...PLAIN_WORDS, ...SPECIAL_WORDS]) {
    screen.type(typed);
    screen.press('Tab');
    await expect.poll(() => screen.screen()).toContain(`ready> ${completed.replace(/ ?X$/, '')}`);
    screen.type('X');
    await expect.poll(() => screen.screen().split('\n').at(-1)).toBe(`ready> ${completed}`);
    screen.press('C-u');
  }
  expect(subject.exists('ran')).toBe(false);
});

const CALL = '_clap_complete_just; echo "${COMPREPLY[@]}"';

test.each([
  ['only COMP_WORDS', 'COMP_WORDS=(just ch); COMP_CWORD=1', 'check'],
  ['no last word', 'COMP_WORDS=(just --set); COMP_CWORD=2', 'version'],
  ['broken words', 'COMP_WORDBREAKS=:; COMP_LINE="just web::"; COMP_WORDS=(just web ::); COMP_CWORD=2', 'lint'],
  ['no breaks', 'COMP_WORDBREAKS=" "; COMP_WORDS=(just web::l); COMP_CWORD=1', 'web::lint'],
  ['an open quote', `COMP_WORDS=(just '"tools/a'); COMP_CWORD=1`, 'tools/a file'],
])('the bash function answers a wrapper that gives %s', (_, words, reply) => {
  expect(linked().shell(`set -u; eval "$(JUST_COMPLETE=bash just)"; ${words}; ${CALL}`)).toEqual(ok(`${reply}\n`));
});

test.each([
  ['an alias for jr', () => 'shopt -s expand_aliases; alias just=jr\neval "$(JUST_COMPLETE=bash just)"'],
  ['not on PATH', (subject) => (rmSync(join(subject.bin, 'jr')), `eval "$(JUST_COMPLETE=bash '${JR}')"`)],
])('just is completed when it is %s', (_, setUp) => {
  const subject = project(JUSTFILE, { 'web.just': '' });
  const script = `${setUp(subject)}\ncomplete -p just > /dev/null && COMP_WORDS=(just ch) COMP_CWORD=1; ${CALL}`;
  expect(subject.shell(script)).toEqual(ok('check\n'));
});

test.each([
  ['a link', linked, ''],
  ['an alias', () => project(JUSTFILE, { 'web.just': '' }), 'shopt -s expand_aliases; alias just=jr'],
])("`just --completions bash` through %s defines just's function", (_, make, alias) => {
  const script = `${alias}\nsource <(just --completions bash); COMP_WORDS=(j ch) COMP_CWORD=1; ${CALL}`;
  expect(make().shell(script)).toEqual(ok('check\n'));
});

test.runIf(has('zsh'))("`--completions zsh` defines just's function under that name only", () => {
  const defines = (name) =>
    `compdef() {}; source <(${name} --completions zsh); echo $+functions[_clap_dynamic_completer_just]`;
  expect(linked().exec('zsh', ['-fc', `${defines('jr')}; ${defines('just')}`])).toEqual(ok('0\n1\n'));
});

test.each(['', '0'])('JUST_COMPLETE=%j is an ordinary run, also when nested', (value) => {
  const subject = project('a:\n  @just b\nb:\n  @echo "[$JUST_COMPLETE]"');
  expect(subject.run([], { env: { JUST_COMPLETE: value } })).toEqual(ok(`[${value}]\n`));
});

test('any other value runs no recipe, even with flags', () => {
  const subject = linked();
  expect(subject.run('first', { env: { JUST_COMPLETE: 'tcsh' } })).toEqual(failure('`tcsh`', 2));
  expect(subject.run('--bad first', { env: { JUST_COMPLETE: 'powershell' } }).stdout).toMatch(/^Register-/);
  expect(subject.run(['--complete', 'line', 'jr ch'], { env: { JUST_COMPLETE: 'bash' } })).toEqual(
    ok('none\ncheck\t\n'),
  );
  expect(subject.exists('ran')).toBe(false);
});
