import type { Span } from '../diagnostics/source.js';
import type { Inspection } from '../load/inspect.js';
import { withoutAllowed } from './allow.js';
import type { Finding } from './finding.js';
import { RULES } from './rule-table.js';
import { type Subject, subjectOf } from './subject.js';

export interface LintOptions {
  /** Whether to give advice as well as warnings. */
  readonly strict?: boolean | undefined;
}

/** What the rules find, whether or not it is allowed. */
export function checkRules(subject: Subject, { strict }: LintOptions): Finding[] {
  const findings: Finding[] = [];
  for (const [rule, { severity, check }] of Object.entries(RULES)) {
    if (!check || (severity === 'advice' && !strict)) continue;
    for (const problem of check(subject)) findings.push({ rule, severity, ...problem });
  }
  return findings;
}

function placeOf({ rule, at }: Finding): string {
  return `${at.source.path} ${at.start} ${rule}`;
}

/** Each module that imports a file has its own settings and variables, so a fix there must be safe in all of them. */
function withSafetyInAllModules(findings: readonly Finding[], { modules }: Subject): Finding[] {
  const countsOf = (keys: readonly string[]): Map<string, number> =>
    keys.reduce((counts, key) => counts.set(key, (counts.get(key) ?? 0) + 1), new Map<string, number>());
  const importers = countsOf(modules.flatMap(({ files }) => files.map(({ ast }) => ast.source.path)));
  const safeOffers = countsOf(findings.filter(({ fix }) => fix?.isSafe).map(placeOf));
  return findings.map((finding) =>
    finding.fix?.isSafe && safeOffers.get(placeOf(finding))! < importers.get(finding.at.source.path)!
      ? { ...finding, fix: { ...finding.fix, isSafe: false } }
      : finding,
  );
}

/** Sorts by file and place. A file that several modules import is checked in each, and reported once. */
export function inSourceOrder({ files }: Inspection, findings: readonly Finding[]): Finding[] {
  const ranks = new Map(files.map(({ ast }, index) => [ast.source, index]));
  const rankOf = ({ source }: Span): number => ranks.get(source)!;
  const distinct = new Map(findings.map((finding) => [placeOf(finding), finding]));
  return [...distinct.values()].sort((a, b) => rankOf(a.at) - rankOf(b.at) || a.at.start - b.at.start);
}

function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const seen = new Set<string>();
  return findings.filter(({ rule, at }) => {
    const key = `${rule} ${at.source.path}`;
    if (seen.has(key)) return false;
    if (RULES[rule]!.isOncePerFile) seen.add(key);
    return true;
  });
}

/** The findings of jr's own rules. It starts no process. */
export function lintInspection(inspection: Inspection, options: LintOptions = {}): Finding[] {
  const subject = subjectOf(inspection);
  const findings = withoutAllowed(inspection, withSafetyInAllModules(checkRules(subject, options), subject));
  return withoutRepeats(inSourceOrder(inspection, findings));
}
