// Compiles a justfile as the other platforms that it names would. One bad item there stops all its recipes.
import type { JrError } from '../diagnostics/error.js';
import type { Ast } from '../syntax/ast.js';
import { platformsOf } from '../syntax/attribute-table.js';
import { HOST, type Os } from '../system/platform.js';
import { compile, type CompileOptions, type ProjectReader } from './justfiles.js';

export interface PlatformError {
  readonly error: JrError;
  readonly platforms: readonly Os[];
}

/** `[unix]` stands for Linux, unless this platform is a Unix itself. */
function namedPlatforms(asts: readonly Ast[]): Os[] {
  const named = asts.flatMap(({ items }) => items.flatMap(platformsOf));
  const platforms = named.map((name) => (name !== 'unix' ? name : HOST === 'windows' ? 'linux' : HOST));
  return [...new Set(platforms)].filter((os) => os !== HOST).sort();
}

/**
 * The errors in `asts` at other places than the `known` ones. The first of `asts` is the root. A file that only
 * another platform loads need not be on this machine, so what `reader` fails to load is no error.
 */
export async function errorsOnOtherPlatforms(
  asts: readonly Ast[],
  known: readonly JrError[],
  reader: ProjectReader,
  options: CompileOptions,
): Promise<PlatformError[]> {
  const placeOf = ({ at }: JrError): string => `${at?.source.path}\0${at?.start}`;
  const knownPlaces = new Set(known.map(placeOf));
  const found = new Map<string, PlatformError>();
  for (const os of namedPlatforms(asts)) {
    const report = (error: JrError): void => {
      if (knownPlaces.has(placeOf(error)) || !asts.some(({ source }) => source === error.at?.source)) return;
      const earlier = found.get(placeOf(error));
      found.set(placeOf(error), {
        error: earlier?.error ?? error,
        platforms: [...new Set(earlier?.platforms).add(os)],
      });
    };
    const quiet = { ...reader, fail: () => undefined, accept: () => undefined };
    await compile(asts[0]!, quiet, { ...options, os }, { gaps: new Map(), report });
  }
  return [...found.values()];
}
