import { describe, expect, test } from 'vitest';
import { body, cases, findingsIn } from '../support/lint.js';

const BASH = "set shell := ['bash', '-cu']\n";
const PORT = "port := '1'\nPORT := '2'\n";

describe('lost-state', () => {
  cases('lost-state', [
    body('«cd sub»', 'make'),
    body('@«cd {{"x"}}»', '', '# then', '-make'),
    body('«export X=1»', '«X=$(date)»', '«unset Y»', 'make'),
    body('«. .venv/bin/activate»', '«source {{".venv"}}/bin/activate»', '«. ./.env»', 'pytest'),
    body('«cd sub» || exit 1', '«cd sub»; # why', '«pushd sub >/dev/null»', 'make'),
    body('mkdir -p b && «cd b»', 'python -m venv v && «. v/bin/activate»', 'cd a && «export X=1»', 'make'),
    body('«export X=\\', '  1»', 'make'),
    `set shell := ['zsh', '-cu']\n${body('«cd sub»', 'make')}`,
    `set default-script\n[shell]\n${body('«cd sub»', 'make')}`,
    body('«cd sub»', 'make', 'cd ..', 'cd -', 'make'),
    body('«cd ..»', 'make'),
    body('set -a; «. ./.env»; set +a', 'set -e', 'make'),
    `v := \`a | b\`\nroot := justfile_directory()\n${body('«export V={{v}}»', 'cd {{ root }}', 'make')}`,
    body(
      '«conda activate x»',
      '«eval "$(ssh-agent -s)"»',
      '«eval $(minikube docker-env)»',
      'eval "$(make-all)"',
      'make',
    ),
    `v := '.venv/bin/activate'\non := '. v/bin/activate'\n${body('«. {{v}}»', '«{{on}}»', '{{on}} && make', 'make')}`,
    body('«read -p "Name? " name»', 'read -p "Press enter" key', 'echo $name'),
    body('«declare -x X=1»', '«readonly Y=1»', 'declare -p X', 'make'),
    `set windows-powershell\n${body('«cd sub»', 'date +%Y%m%d_%H', "curl -H 'Set-Cookie: a' x/a%20b%20c")}`,
    `set windows-shell := ['cmd', '/c']\n${body('cd sub', 'echo %USERPROFILE%')}`,
    body('read x', 'read x; echo $x'),
    body('. ./build_env.sh', '. scripts/install-libs.sh', '. ./configure', '«. install/setup.sh»', 'make'),
    body('cd {{source_directory()}}', 'cd {{quote(parent_directory(justfile()))}}', 'cd "$(pwd)"', 'make'),
    `[no-cd]\n${body('cd {{invocation_directory()}}', 'make')}`,
    body('«cd {{invocation_directory()}}»', 'make'),
    { justfile: "import 'x/i.just'\n", 'x/i.just': body('«cd {{source_directory()}}»', 'make') },
    body('make', 'cd sub'),
    body('make', 'cd sub', '# nothing more', '@# at all'),
    body('cd sub && make', 'X=1 make', 'cd sub; make', '(cd sub)', 'cd sub && \\', '  make', 'make'),
    body('cd sub && make && cd ..', 'export X=1 && make && unset X', 'cd x || mkdir x', 'make'),
    body('export', 'export -p', '. ./build.sh', 'cd {{justfile_directory()}}', 'make'),
    `[no-cd]\n${body('«cd {{justfile_directory()}}»', 'make')}`,
    `set guards\n${body('?cd sub', 'make')}`,
    `then := '&& make'\n${body('cd sub {{then}}', 'make')}`,
    body('cat <<EOF', 'X=1', 'EOF', 'make'),
    body('#!/bin/sh', 'cd sub', 'make'),
    `[script]\n${body('cd sub', 'make')}`,
  ]);
});

describe('split-command', () => {
  cases('split-command', [
    body('«if [ -f x ]; then»', 'echo a', 'else', 'cd b', 'fi', 'echo c'),
    body('«for x in a b»', 'do', 'echo $x', 'done', '@«while true; do»', 'sleep 1', 'done'),
    body('«if true; then»', 'if true; then', '{{"echo"}} a', 'fi', 'fi'),
    body('«case x in»', 'a) echo;;', 'esac'),
    body('«cat > f <<EOF»', "it's", 'EOF'),
    body('«echo "a»', 'b"'),
    body('«make &&»', 'make install'),
    `set shell := ['zsh', '-c']\n${body('«if true; then»', 'echo', 'fi')}`,
    `set windows-powershell\n${body('echo "a`nb"', 'echo "c`nd"', 'cp "a\\" x', 'cp "b\\" x')}`,
    `set windows-powershell\n${body('«if true; then»', 'echo', 'fi')}`,
    `q := '"'\n${body('echo {{q}}a"', 'echo {{q}}b"')}`,
    body('if true; then \\', '  echo a; \\', 'fi'),
    body('#!/bin/sh', 'if true; then', '  echo a', 'fi'),
  ]);

  test('is the only finding for its lines', async () => {
    const findings = await findingsIn(body('for x in a; do', 'cd $x', 'make', 'done'));
    expect(findings.map(({ message }) => message)).toEqual([
      'this `for` goes on to line 5, but each line has its own shell',
    ]);
  });
});

describe('shell-syntax', () => {
  cases('shell-syntax', [
    body("echo it«'»s"),
    `set windows-powershell\n${body('echo (date)')}`,
    `set windows-powershell\n[unix]\nb:\n${body("echo it«'»s")}`,
    body('echo a «(»b) c', '«fi»'),
    body('if true; then \\', '  echo a \\', '«fi»'),
    `a x:\n  echo «"»{{x}}\n`,
    body('#!/usr/bin/env bash', 'echo a', '«done»'),
    BASH + body('rm «!»(a)'),
    body('#!/bin/bash', 'echo «>»', 'ls'),
    body('#!/bin/bash', 'shopt -s extglob', 'rm !(a)'),
    body("# it's a comment", "echo a # it's one too", '@', '-'),
    `open := 'if true; then'\n${body('{{open}} echo a; fi')}`,
    `q := '"'\n${body('echo "a{{q}}')}`,
    'a prefix="":\n  {{prefix}} for x in a; do echo; done\n',
    'a code:\n  if true; then {{code}} fi\n',
    body('docker ps --format "{{{{.ID}}"'),
    body('#!/bin/sh', 'exec scala "$0"', 'object A { def f() = (1) }'),
    `set shell := ['zsh', '-c']\n${body('echo *(.)', 'for x (a b) echo $x')}`,
  ]);
});

describe('unknown-recipe', () => {
  const BUILD = 'build:\n';
  cases('unknown-recipe', [
    BUILD + body('just «biuld»', '@jr «biuld»', 'echo && just -q x=1 --set y 2 «biuld»', 'echo $(just «biuld»)'),
    BUILD + body('{{just_executable()}} «biuld»', 'cd x && just -f "{{justfile()}}" «biuld»'),
    BUILD + body('#!/bin/sh', 'exec just «biuld»'),
    `${BUILD}one x:\nmany *x:\n${body('just build «tset»', 'just one tset «tset»', 'just many tset', 'just one $x tset')}`,
    `${BUILD}alias b := build\n[windows]\nwin:\n_p:\n${body('just b', 'just win', 'just _p', 'just')}`,
    body('cd x && just y', '(cd x; just y)', 'just -f other y', 'just -d . y', 'just -g y', 'just x/y'),
    body(
      'just {{"y"}}',
      'just $y',
      'just y-{{os()}}',
      'echo just y',
      'ssh host just y',
      '! just y',
      'just y 2>/dev/null || true',
    ),
    body('just y &>/dev/null || true', 'just y >/dev/null 2>&1 || true', 'just «y» >/dev/null'),
    body('if just --show y; then just y; fi', '{{just_executable()}} --summary | grep -q y && just y'),
    body('#!/bin/sh', 'just --list', 'just «y»'),
    body('#!/bin/sh', 'cd x', 'just y'),
    body('#!/bin/sh', 'run() { just y; }', 'cd x', 'run'),
    body('cd sub', 'just y'),
    body('JUST_JUSTFILE=other just y'),
    ...[
      'set fallback',
      'set no-cd',
      "set working-directory := 'x'",
      '[no-cd]',
      "[working-directory('x')]",
      "import? 'local.just'",
    ].map((line) => `${line}\n${body('just y')}`),
    `mod? absent\n${body('just absent y', 'just absent::y')}`,
    { justfile: `import 'i.just'\n${body('just i')}`, 'i.just': 'i:\n  just a\n  just «y»\n' },
    {
      justfile: `mod m\n${body('just m::t m t', 'just «m::u»', 'just m «u»', 'just m')}`,
      'm.just': 't:\n  just a\n  just «t»\n',
    },
    { justfile: "mod m 'm/justfile'\na:\n", 'm/justfile': 't:\n  just t\n  just «a»\n' },
  ]);

  test('a file that a search would not find is not the one meant', async () => {
    expect(await findingsIn(body('just y'), { root: 'tasks.just' })).toEqual([]);
  });
});

describe('unexported-variable', () => {
  cases('unexported-variable', [
    PORT + body('echo «$port» "«${PORT}»" $((«port» + 1)) `echo «$port»`'),
    PORT + body('serve --port=«$port» port=«$port»', 'PORT=«$PORT» serve'),
    PORT + body('#!/bin/sh', 'cat <<A', '«$port»', 'A', "cat <<'B'", '$port', 'B'),
    'out-dir := "x"\na name $seen:\n  echo «$name» $seen «$out-dir»\n',
    PORT + body("echo '$port' \\$port $ports $other # $port", "awk '{print $port}'", 'echo ${port:-1}'),
    PORT + body('port=1; echo $port', 'for port in 1; do echo $port; done', 'read -r port && echo $port'),
    PORT + body('. ./env && echo $port', 'eval "$(x)"; echo $port', 'export $(cat .env) && echo $port'),
    PORT + body('#!/bin/bash', 'f() { echo $port; }', 'port=1', 'for ((PORT=0; PORT<2; PORT++)); do :; done'),
    PORT + body('PORT=3 serve «$PORT»', 'f() { echo $port; }; port=1 f', 'port=1 PORT=$port serve'),
    PORT + body('#!/bin/bash', '((port++))', 'echo $((PORT += 1)) $port'),
    PORT + body('#!/bin/sh', 'echo «$PORT»', 'f() { echo $port; }', '. ./env', 'f'),
    `set export\n${PORT}a x:\n  echo $port $x\n`,
    `export port := '1'\n${body('echo $port')}`,
    `${PORT}[env('port', port)]\n${body('echo $port')}`,
    `set dotenv-load\n${PORT}a name HOST:\n  echo $PORT $port «$name» $HOST\n`,
    `HOME := 'x'\nTOKEN := env('TOKEN')\n${body('echo $HOME $TOKEN')}`,
    `TAG := "${'${TAG:-1}'}"\n${body('echo $TAG')}`,
    `${PORT}setup := 'port=2;'\n${body('{{setup}} echo $port')}`,
    `${PORT}${body('echo $port')}b $port:\n  just a\n`,
    { justfile: "export port := '1'\nmod m\n", 'm.just': PORT + body('echo $port «$PORT»') },
    { justfile: 'set export\nmod m\n', 'm.just': PORT + body('echo «$port»') },
  ]);
});

describe('make-variable', () => {
  cases('make-variable', [
    PORT + body('echo «$(PORT)» "«$(port)»"'),
    'port := "1"\na:\n  echo «$(PORT)»\n',
    'export CC := "cc"\na file:\n  «$(CC)» «$(file)»\n',
    PORT + body("echo '$(PORT)' $(OTHER) $(port 1) \\$\\(PORT\\)", 'port() { echo; }; echo $(port)'),
    `date := 'x'\npwd := 'y'\nrev := \`rev\`\n${body('echo $(date) $(pwd) $(rev)')}`,
  ]);
});

describe('no-positional-arguments', () => {
  cases('no-positional-arguments', [
    'a *x:\n  echo «$1» "«$@»" «${2:-x}» «$#» $1\n',
    body('echo "«$@»"', 'awk "{print «$1»}"'),
    'a x:\n  #!/bin/sh\n  set -eo pipefail\n  f() { echo $1; }\n  f "«$@»"\n',
    'set positional-arguments\na x:\n  echo $1\n',
    '[positional-arguments]\na x:\n  echo $1\n',
    body("awk '{print $1}'", 'sh -c \'echo "$@"\' _ a', 'echo \\$1 $0 $$1 # $1', 'f() { echo $1; }; f a'),
    body('set -- a b; echo $1', 'set a b; echo $2', 'echo ${1:-x}'),
    'a x:\n  echo "${1:-{{x}}}"\n',
    body('#!/bin/sh', 'main() { :; }', 'main "$@"'),
    body('#!/bin/sh', '[ $# = 0 ] && exec sudo "$0" again', 'echo $1'),
    { justfile: 'set positional-arguments\nmod m\n', 'm.just': 'a x:\n  echo «$1»\n' },
  ]);
});

describe('bashism', () => {
  const TEST = '«[[» -f x ]] && «source» x';
  const PLAIN = '[[ -f x ]] && source x';
  cases('bashism', [
    body(TEST),
    body('#!/bin/sh', TEST),
    body('#!/usr/bin/env -S A=1 dash -e', TEST),
    `[script]\n${body(TEST)}`,
    `set shell := ['sh', '-c']\n${body(TEST)}`,
    `${BASH}[script]\n${body(TEST)}`,
    `${BASH}[shell]\n${body('#!/bin/sh', PLAIN)}`,
    `set default-script\nset script-interpreter := ['bash']\n${body(PLAIN)}`,
    `set windows-shell := ['pwsh', '-c']\n[unix]\n${body(TEST)}`,
    { justfile: `${BASH}mod m\n${body(PLAIN)}`, 'm.just': body(TEST) },
    'x := trim(`«[[» -f x ]]`) + ```\n  «source» x\n```\n',
    `${BASH}x := \`${PLAIN}\`\n`,
    `x := if os() == 'macos' { \`${PLAIN}\` } else { '' }\n[macos]\ny := \`${PLAIN}\`\n`,
    BASH + body(PLAIN),
    `set shell := ['/usr/bin/env', 'bash', '-c']\n${body(PLAIN)}`,
    body('#!/usr/bin/env bash', PLAIN),
    `[script('bash')]\n${body(PLAIN)}`,
    `[macos]\n${body(PLAIN)}`,
    `[windows]\n${body(PLAIN)}`,
    body(
      "bash -c '[[ -f x ]]'",
      'echo source [[',
      'grep "[[:alpha:]]" x',
      'prettier src/*.{js,ts}',
      'echo ${x:-a} ${x%b}',
    ),
    body('((cd a && make) && make)', 'find . -exec rm {} +', 'echo {"a":1,"b":2}', 'a >&2', 'read -r -p x y'),
    body('#!/bin/sh', '[ -n "$BASH_VERSION" ] && set -o pipefail'),
    body('#!/bin/sh', '[ -n "$BASH" ] || exit', PLAIN),
    body('#!/bin/sh', '[ -n "$AGAIN" ] || AGAIN=1 exec bash "$0"', PLAIN),
    body('(set -o pipefail) 2>/dev/null && set -o pipefail; make'),
    `export UID := '1'\n${body('echo $UID ${RANDOM:-1}')}`,
  ]);
});

describe('missing-key', () => {
  cases('missing-key', [
    '[metadata(«"jr:outputs"», "x")]\na:\n',
    '[metadata(«"jr:clean"»)]\n[metadata("jr:inputs", "x")]\na:\n',
    '[metadata(«"jr:restore"», «"jr:log"», «"jr:gitignore"»)]\na:\n',
    '[metadata("jr:optional-inputs", "x", "jr:restore", "jr:log", "jr:gitignore")]\na:\n',
    '[metadata(«"jr:env"», "CC")]\na:\n',
    '[metadata("jr:inputs", "x", "jr:outputs", "y", "jr:env", "CC", "jr:restore")]\na:\n',
  ]);
});

describe('text for other shells is not read', () => {
  const LINES = ['cd sub', 'if (x) { $1 }', 'just y'];
  test.each([
    `set shell := ['nu', '-c']\n${body(...LINES)}`,
    `set shell := ['fish', '-c']\n${body(...LINES)}`,
    `set shell := ['bash', 'wrapper.sh']\n${body(...LINES)}`,
    `set shell := ['docker', 'exec', 'x', 'sh', '-c']\n${body(...LINES)}`,
    `set windows-shell := ['pwsh', '-c']\n[windows]\n${body('cd sub', 'echo (1)')}`,
    `set windows-powershell\n[windows]\n${body('cd sub', 'echo (1)')}`,
    `[windows]\nset shell := ['cmd', '/c']\n[windows]\n${body('cd sub', 'echo (1)')}`,
    `set windows-shell := ['pwsh', '-c']\n${body('if (Test-Path x) { rm x }')}`,
    `set windows-shell := ['node', '-e']\n${body('process.exit(1)')}`,
    body('#!/usr/bin/env python3', ...LINES),
    body('#!{{"/usr/bin/python"}}', ...LINES),
    `[script('node')]\n${body(...LINES)}`,
    `set script-interpreter := ['uv', 'run']\n[script]\n${body(...LINES)}`,
    `set default-script\nset script-interpreter := ['nu']\n${body(...LINES)}`,
  ])('%j', async (justfile) => {
    expect(await findingsIn(justfile, { strict: true })).toEqual([]);
  });
});

describe('undefined-name', () => {
  cases('undefined-name', [
    '[metadata("jr:outputs", "build/{{«mdoe»}}", "{{mode}}")]\na mode:\n',
    '[metadata("jr:service", "command:a {{ env(\\"A\\", «port») }} {{«nope»()}}")]\na:\n',
    '[metadata("jr:inputs", "{{a,b},c}", "{{{{x}}", "jr:service", "command:a {{.State}} {{end}}")]\na:\n',
    '[macos]\nv := "a"\n[metadata("jr:inputs", "{{v}}", "other", "{{HEX}}")]\n[metadata("{{x}}")]\na:\n',
  ]);
});

describe('a name in a `jr:` value is used', () => {
  const JUSTFILE = 'v := "a"\n[metadata("jr:inputs", "{{v}}/{{x}}")]\na x:\n';
  cases('unused-variable', [JUSTFILE]);
  cases('unused-parameter', [JUSTFILE]);
});

describe('a key that needs commands', () => {
  cases('missing-key', [
    '[metadata(«"jr:retry"», "1", «"jr:timeout"», "1s")]\na: b\n[metadata("jr:retry", "1")]\nb:\n  x\n',
  ]);
});

describe('a file of `jr:dotenv` may set a variable', () => {
  cases('unexported-variable', [`${PORT}[metadata("jr:dotenv", ".env")]\na:\n  echo $PORT\nb:\n  echo «$PORT»\n`]);
});
