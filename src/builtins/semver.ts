// Version requirements as Cargo reads them. npm's libraries read the same text differently.
import { JrError } from '../diagnostics/error.js';

interface Version {
  /** Major, minor and patch. A requirement may give fewer. */
  readonly numbers: readonly bigint[];
  readonly prerelease: readonly string[];
}

interface Comparator extends Version {
  readonly operator: string;
}

const NUMBER = '0|[1-9]\\d*';
const IDENTIFIER = `(?:${NUMBER}|\\d*[A-Za-z-][\\dA-Za-z-]*)`;
const SUFFIXES = `(?:-(${IDENTIFIER}(?:\\.${IDENTIFIER})*))?(?:\\+[\\dA-Za-z-]+(?:\\.[\\dA-Za-z-]+)*)?`;
const MOST_COMPARATORS = 32;

function toVersion(numbers: readonly (string | undefined)[], prerelease: string | undefined): Version | undefined {
  const given = numbers.filter((number) => number !== undefined).map(BigInt);
  return given.some((number) => number >= 2n ** 64n)
    ? undefined
    : { numbers: given, prerelease: prerelease?.split('.') ?? [] };
}

function parseVersion(text: string): Version {
  const match = new RegExp(`^(${NUMBER})\\.(${NUMBER})\\.(${NUMBER})${SUFFIXES}$`).exec(text);
  const version = match && toVersion(match.slice(1, 4), match[4]);
  if (!version)
    throw new JrError(`\`${text}\` is not a semantic version`, {
      help: 'a version has three numbers and no prefix, such as 1.20.3 or 2.0.0-rc.1',
    });
  return version;
}

function parseComparator(text: string): Comparator | undefined {
  const match = new RegExp(
    `^ *(?:([=~^]|[<>]=?) *)?(${NUMBER})(?:\\.(${NUMBER})(?:\\.(${NUMBER})${SUFFIXES}|(\\.[*xX]))?|(\\.[*xX]){1,2})? *$`,
  ).exec(text);
  const version = match && toVersion(match.slice(2, 5), match[5]);
  return version ? { ...version, operator: match[1] ?? (match[6] || match[7] ? '=' : '^') } : undefined;
}

function parseRequirement(text: string): Comparator[] {
  if (/^ *[*xX] *$/.test(text)) return [];
  const comparators = text.split(',').map(parseComparator);
  if (comparators.length > MOST_COMPARATORS || comparators.includes(undefined)) {
    throw new JrError(`\`${text}\` is not a version requirement`, {
      help: "requirements follow Cargo's rules: `>=1.2, <2`, `^1.2`, `~1.2.3` or `1.*`",
    });
  }
  return comparators as Comparator[];
}

function sign<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function comparePrereleases(a: readonly string[], b: readonly string[]): number {
  if (a.length === 0 || b.length === 0) return sign(b.length, a.length);
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const [x, y] = [a[index]!, b[index]!];
    const [xIsNumber, yIsNumber] = [/^\d+$/.test(x), /^\d+$/.test(y)];
    const order = xIsNumber && yIsNumber ? sign(BigInt(x), BigInt(y)) : sign(yIsNumber, xIsNumber) || sign(x, y);
    if (order !== 0) return order;
  }
  return sign(a.length, b.length);
}

function satisfies(version: Version, { operator, numbers, prerelease }: Comparator): boolean {
  const firstDifference = numbers.findIndex((number, index) => number !== version.numbers[index]);
  const byNumbers = firstDifference < 0 ? 0 : sign(version.numbers[firstDifference], numbers[firstDifference]);
  const byPrerelease = comparePrereleases(version.prerelease, prerelease);
  const order = byNumbers || (numbers.length === 3 ? byPrerelease : 0);
  const exact = byNumbers === 0 && byPrerelease === 0;
  const sharesFirst = (length: number): boolean => firstDifference < 0 || firstDifference >= length;
  if (operator === '^') return sharesFirst(numbers.findIndex((number) => number !== 0n) + 1 || 3) && order >= 0;
  if (operator === '~') return sharesFirst(2) && (byNumbers || byPrerelease) >= 0;
  return (
    (operator.includes('=') && exact) || (operator.includes('>') && order > 0) || (operator.includes('<') && order < 0)
  );
}

export function semverMatches(versionText: string, requirementText: string): boolean {
  const comparators = parseRequirement(requirementText);
  const version = parseVersion(versionText);
  // A prerelease only matches a requirement that names a prerelease of the same version.
  const admitted =
    version.prerelease.length === 0 ||
    comparators.some(({ numbers, prerelease }) => prerelease.length > 0 && numbers.join() === version.numbers.join());
  return admitted && comparators.every((comparator) => satisfies(version, comparator));
}
