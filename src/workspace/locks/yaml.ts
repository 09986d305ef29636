// pnpm and Yarn write a small part of YAML, with one key or item on each line. Such a text is read here, since js-yaml
// takes several times the time and memory for the megabytes of a lock file. Any other text goes to js-yaml.

const WIDE = String.raw`\u00a1-\u2027\u202a-\ufefe\uff00-\ufffd`;
const QUOTED = String.raw`'(?:[ -&(-~${WIDE}]|'')*'|"[ !#-\[\]-~${WIDE}]*"`;
const FIRST = String.raw`(?!\.\.\.)[\w^~./$(<=+]`;
/** A colon ends a plain scalar if a space follows, and a `#` begins a comment after a space. */
const SCALAR = String.raw`${QUOTED}|${FIRST}(?:[!-9;-~${WIDE}]|:(?=[!-~])| (?=[!"$-9;-~${WIDE}]))*`;
const FLOW_SCALAR = String.raw`${QUOTED}|${FIRST}(?:[\w^~./$()<>=+@#%&*|?-]|:(?=[\w/])| (?=[\w^~<>=|*-]))*`;

const LINE = new RegExp(
  String.raw`(?:( *)(?:(${SCALAR}):(?: (?:(${SCALAR})|([{[].*[}\]])))?|- (${SCALAR}))|(---)|#[ -~]*|)\r?\n`,
  'y',
);
const FLOW_PAIR = new RegExp(String.raw`(${FLOW_SCALAR}): (${FLOW_SCALAR})(?:, |\}$)`, 'y');
const FLOW_ITEM = new RegExp(String.raw`(${FLOW_SCALAR})(?:, |\]$)`, 'y');

type Mapping = Record<string, unknown>;

interface Block {
  readonly indent: number;
  readonly value: Mapping | string[];
}

function valueOf(scalar: string): string {
  if (scalar.startsWith("'")) return scalar.slice(1, -1).replaceAll("''", "'");
  return scalar.startsWith('"') ? scalar.slice(1, -1) : scalar;
}

/** Reads `{a: b, c: d}` or `[a, b]`, with nothing nested. */
function readFlow(text: string): Mapping | string[] | undefined {
  const value: Mapping | string[] = text.startsWith('{') ? {} : [];
  if (text === '{}' || text === '[]') return value;
  const pattern = Array.isArray(value) ? FLOW_ITEM : FLOW_PAIR;
  for (pattern.lastIndex = 1; pattern.lastIndex < text.length;) {
    const match = pattern.exec(text);
    if (!match) return undefined;
    const first = valueOf(match[1]!);
    if (Array.isArray(value)) value.push(first);
    else if (first in value) return undefined;
    else value[first] = valueOf(match[2]!);
  }
  return value;
}

/** Returns undefined unless the text is in the form that lock files have. */
export function readSimpleYaml(text: string): Mapping[] | undefined {
  const documents: Mapping[] = [];
  let blocks: Block[] = [];
  /** The key on the line before, if its value is the block that begins on this line. */
  let openKey: string | undefined;
  let isDocumentEmpty = false;
  for (LINE.lastIndex = 0; LINE.lastIndex < text.length;) {
    const line = LINE.exec(text);
    if (!line) return undefined;
    if (line[6] !== undefined) {
      if (openKey !== undefined || isDocumentEmpty) return undefined;
      blocks = [];
      isDocumentEmpty = true;
    }
    if (line[1] === undefined) continue;
    const indent = line[1].length;
    const item = line[5];
    if (blocks.length === 0) {
      const document = {};
      documents.push(document);
      blocks.push({ indent: 0, value: document });
      isDocumentEmpty = false;
    } else if (openKey !== undefined) {
      const holder = blocks.at(-1)!;
      if (indent <= holder.indent) return undefined;
      const value = item === undefined ? {} : [];
      (holder.value as Mapping)[openKey] = value;
      blocks.push({ indent, value });
      openKey = undefined;
    }
    while (blocks.at(-1)!.indent > indent) blocks.pop();
    const { indent: expected, value: block } = blocks.at(-1)!;
    if (indent !== expected || Array.isArray(block) !== (item !== undefined)) return undefined;
    if (Array.isArray(block)) {
      block.push(valueOf(item!));
      continue;
    }
    const key = valueOf(line[2]!);
    if (key === '__proto__' || Object.hasOwn(block, key)) return undefined;
    if (line[3] !== undefined) block[key] = valueOf(line[3]);
    else if (line[4] === undefined) openKey = key;
    else if ((block[key] = readFlow(line[4])) === undefined) return undefined;
  }
  return openKey === undefined && !isDocumentEmpty ? documents : undefined;
}

/** Every value stays a string, since a version such as `1.10` is no number. */
export async function yamlDocuments(text: string): Promise<unknown[]> {
  const documents = readSimpleYaml(text);
  if (documents) return documents;
  const { loadAll, FAILSAFE_SCHEMA } = await import('js-yaml');
  return loadAll(text, { schema: FAILSAFE_SCHEMA });
}
