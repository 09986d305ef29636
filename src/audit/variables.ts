// The environment variables that a recipe's body reads. Those that its programs read by themselves cannot be seen.
import { parameterOf, parseShell } from '../lint/shell/tree.js';
import { assigns } from '../lint/shell/variables.js';

/** The shell sets these, or they say where things are and not what to build. */
const UNREMARKABLE =
  /^(?:HOME|PATH|PWD|OLDPWD|TMPDIR|TMP|TEMP|SHELL|IFS|RANDOM|SECONDS|LINENO|PPID|UID|EUID|REPLY|OPTARG|OPTIND|PIPESTATUS|FUNCNAME|BASHPID|BASH_\w+|JR_CACHE_\w+|_)$/;

/** How JavaScript, Python, Ruby, Perl, PowerShell and nushell read a variable. */
const IN_OTHER_LANGUAGES = [
  /\bprocess\.env(?:\.|\[\\?['"])(\w+)/g,
  /\b(?:environ\[|environ\.get\(|getenv\(|ENV\[|ENV\.fetch\()\\?['"](\w+)/g,
  /\$ENV\{['"]?(\w+)/g,
  /\$env[:.](\w+)/gi,
];

function readByShell(text: string): string[] {
  const nodes = parseShell(text)?.nodes ?? [];
  return nodes.flatMap(({ node: use }) => {
    const name = use.type === 'ArithmeticWord' ? use.value.replace(/^\$/, '') : parameterOf(use);
    if (name === undefined) return [];
    return nodes.some((placed) => placed.node.pos < use.pos && assigns(placed, name, use)) ? [] : [name];
  });
}

/** Each of the `scripts` goes to a process of its own. `interpreter` is the command line that starts it. */
export function variablesReadBy(scripts: readonly string[], interpreter: string): string[] {
  const isShell = /\b(?:a|ba|da|k|mk|z)?sh\b/.test(interpreter);
  const patterns = /\bcmd\b/i.test(interpreter) ? [/%(\w+)%/g] : IN_OTHER_LANGUAGES;
  const names = scripts.flatMap((text) => [
    ...(isShell ? readByShell(text) : []),
    ...patterns.flatMap((pattern) => Array.from(text.matchAll(pattern), (match) => match[1]!)),
  ]);
  return [...new Set(names)].filter((name) => /^[A-Za-z_]\w*$/.test(name) && !UNREMARKABLE.test(name)).sort();
}
