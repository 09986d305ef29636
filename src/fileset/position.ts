// The one matcher of paths. The matcher takes a path one name at a time, so that listing files and testing a path use
// the same code.
import { isBookkeeping } from './paths.js';
import { ANY_DEPTH, type Pattern, type Segment } from './pattern.js';

/** A segment of a pattern that has yet to match. */
interface Step {
  readonly segment: Segment;
  readonly next: Step | undefined;
  /** The index of the segment's pattern in the list of patterns. */
  readonly rank: number;
  readonly isExclusion: boolean;
}

function accepts({ segment }: Step, name: string): boolean {
  if (typeof segment === 'string') return segment === name;
  return !isBookkeeping(name) && (segment === ANY_DEPTH || segment(name));
}

/** How far each pattern has matched after the names of one path. */
export class Position {
  private constructor(
    /** The steps are in order of rank. All of them belong to patterns that come after the winner's pattern. */
    private readonly steps: readonly Step[],
    /** The last step of the latest pattern that matches the path, or a directory above it. */
    private readonly winner: Step | undefined,
  ) {}

  /** The position starts after the first `depth` names, which all the patterns must spell out alike. */
  static start(patterns: readonly Pattern[], depth: number = 0): Position {
    const steps: Step[] = [];
    for (const [rank, { routes, isExclusion }] of patterns.entries()) {
      for (const { segments } of routes) {
        let next: Step | undefined;
        for (let at = segments.length - 1; at >= depth; at--)
          next = { segment: segments[at]!, next, rank, isExclusion };
        steps.push(next!);
        if (next!.segment === ANY_DEPTH) steps.push(next!.next!);
      }
    }
    return new Position(steps, undefined);
  }

  get isIncluded(): boolean {
    return this.winner?.isExclusion === false;
  }

  get mayIncludeBelow(): boolean {
    return this.isIncluded || this.steps.some((step) => !step.isExclusion);
  }

  get includesAllBelow(): boolean {
    return this.isIncluded && !this.steps.some((step) => step.isExclusion);
  }

  /** Whether names that no pattern spells out may match here, so that the directory has to be read. */
  get isOpen(): boolean {
    return this.isIncluded || this.steps.some((step) => !step.isExclusion && typeof step.segment !== 'string');
  }

  /** The names that patterns spell out here. */
  get spelledNames(): string[] {
    const names = new Set<string>();
    for (const { segment, isExclusion } of this.steps)
      if (!isExclusion && typeof segment === 'string') names.add(segment);
    return [...names];
  }

  /** Whether the same paths match below both positions. */
  equals({ steps, isIncluded }: Position): boolean {
    return (
      isIncluded === this.isIncluded &&
      steps.length === this.steps.length &&
      steps.every((step, index) => step === this.steps[index])
    );
  }

  /** Returns `enter(name).isIncluded`, without making a position. */
  includes(name: string): boolean {
    return this.winnerFor(name)?.isExclusion === false;
  }

  enter(name: string): Position {
    const winner = this.winnerFor(name);
    const steps = new Set<Step>();
    for (const step of this.steps) {
      if (!step.next || step.rank <= (winner?.rank ?? -1) || !accepts(step, name)) continue;
      const following = step.segment === ANY_DEPTH ? step : step.next;
      steps.add(following);
      if (following.segment === ANY_DEPTH) steps.add(following.next!);
    }
    return new Position([...steps], winner);
  }

  private winnerFor(name: string): Step | undefined {
    for (let index = this.steps.length - 1; index >= 0; index--) {
      const step = this.steps[index]!;
      if (!step.next && accepts(step, name)) return step;
    }
    return this.isIncluded && isBookkeeping(name) ? undefined : this.winner;
  }
}
