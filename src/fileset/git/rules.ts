// The rules of one ignore file. git matches bytes, so rules and paths are Latin-1 strings here.

interface Rule {
  readonly pattern: RegExp;
  readonly isNegated: boolean;
  readonly needsDirectory: boolean;
  /** Whether the rule is matched against the whole path, and not only the last name. */
  readonly isAnchored: boolean;
}

const NAMED_CLASSES = new Map([
  ['alnum', 'a-zA-Z0-9'],
  ['alpha', 'a-zA-Z'],
  ['blank', ' \\t'],
  ['cntrl', '\\x00-\\x1f\\x7f'],
  ['digit', '0-9'],
  ['graph', '!-~'],
  ['lower', 'a-z'],
  ['print', ' -~'],
  ['punct', '!-/:-@\\[-`{-~'],
  ['space', ' \\t\\n\\r'],
  ['upper', 'A-Z'],
  ['xdigit', '0-9a-fA-F'],
]);

const NEVER = '(?!)';
/** Matches a run of stars, a bracketed class, or one character with its backslash. */
const TOKEN = /\*+\/?|\[[!^]?(?:\[:\w*:\]|\\.|[^\\])(?:\[:\w*:\]|\\.|[^\]\\])*\]|\\?./gs;
/** Matches a named class, a single character, or a range of characters. */
const MEMBER = /\[:(\w*):\]|\\?(.)(?:-\\?(.))?/gs;

function literal(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

function classSource(token: string): string {
  const isNegated = token[1] === '!' || token[1] === '^';
  let members = '';
  for (const [, name, low, high] of token.slice(isNegated ? 2 : 1, -1).matchAll(MEMBER)) {
    if (name !== undefined && !NAMED_CLASSES.has(name)) return NEVER;
    if (name !== undefined) members += NAMED_CLASSES.get(name);
    else members += high !== undefined && high > low! ? `${literal(low!)}-${literal(high)}` : literal(low!);
  }
  return members === '' ? NEVER : `(?!/)[${isNegated ? '^' : ''}${members}]`;
}

function globSource(glob: string): string {
  return glob.replace(TOKEN, (token, at: number) => {
    if (token.startsWith('*')) {
      const spansDirectories = token.startsWith('**') && (at === 0 || glob[at - 1] === '/');
      if (token.endsWith('/')) return spansDirectories ? '(?:.*/)?' : '[^/]*/';
      return spansDirectories && at + token.length === glob.length ? '.*' : '[^/]*';
    }
    if (token === '?') return '[^/]';
    // In git, a rule matches nothing if a class is not closed, or if the rule ends in a backslash.
    if (token === '[' || token === '\\') return NEVER;
    return token.startsWith('[') ? classSource(token) : literal(token.at(-1)!);
  });
}

function parseRule(line: string, flags: string): Rule | undefined {
  const trimmed = line.replace(/(\\.)| +$/gs, '$1');
  if (trimmed === '' || trimmed.startsWith('#')) return undefined;
  const isNegated = trimmed.startsWith('!');
  const needsDirectory = trimmed.endsWith('/');
  const glob = trimmed.slice(isNegated ? 1 : 0, needsDirectory ? -1 : undefined);
  const pattern = new RegExp(`^${globSource(glob.replace(/^\//, ''))}$`, flags);
  return { pattern, isNegated, needsDirectory, isAnchored: glob.includes('/') };
}

export class Rules {
  /** The rules are in reverse order, since the last matching rule wins. */
  private readonly rules: readonly Rule[];
  /** Most paths match no rule, and these two expressions find that out in one step. */
  private readonly anyName: RegExp;
  private readonly anyPath: RegExp;

  /** `prefix` is the file's directory within the repository: empty, or with a slash at its end. */
  constructor(
    text: string,
    private readonly prefix: string,
    ignoresCase: boolean,
  ) {
    const flags = ignoresCase ? 'si' : 's';
    const lines = text.replace(/^\xef\xbb\xbf/, '').split(/\r?\n|\r$/);
    this.rules = lines.flatMap((line) => parseRule(line, flags) ?? []).reverse();
    const union = (isAnchored: boolean): RegExp => {
      const sources = this.rules.filter((rule) => rule.isAnchored === isAnchored).map((rule) => rule.pattern.source);
      return new RegExp(sources.join('|') || NEVER, flags);
    };
    this.anyName = union(false);
    this.anyPath = union(true);
  }

  /** Returns undefined if no rule matches. `path` is relative to the top of the repository, and ends in `name`. */
  ignores(path: string, name: string, isDirectory: boolean): boolean | undefined {
    if (this.rules.length === 0) return undefined;
    const relative = path.slice(this.prefix.length);
    if (!this.anyName.test(name) && !this.anyPath.test(relative)) return undefined;
    const rule = this.rules.find(
      ({ pattern, needsDirectory, isAnchored }) =>
        (isDirectory || !needsDirectory) && pattern.test(isAnchored ? relative : name),
    );
    return rule && !rule.isNegated;
  }
}
