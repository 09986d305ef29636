// `jr:cache` stands for the finer keys that most recipes would otherwise have to spell out.
import type { Extensions } from '../model/justfile.js';

/** An ignored file counts if an optional pattern matches its name, which is how `.env.local` gets in. */
const INPUTS: readonly string[] = ['.', '.env*'];

/** The variables that bundlers and frameworks write into what they build. */
export const BUILT_IN_VARIABLES: readonly string[] = [
  'NODE_ENV',
  'EXPO_PUBLIC_*',
  'GATSBY_*',
  'NEXT_PUBLIC_*',
  'NG_APP_*',
  'NITRO_*',
  'NUXT_*',
  'PUBLIC_*',
  'REACT_APP_*',
  'REDWOOD_ENV_*',
  'SANITY_STUDIO_*',
  'STORYBOOK_*',
  'VITE_*',
  'VUE_APP_*',
];

/** `outputs` are the values of `jr:cache`. The recipe's own patterns come last, so that they win. */
export function withCachePreset(extensions: Extensions, outputs: readonly string[]): Extensions {
  return {
    ...extensions,
    inputs: [...INPUTS, ...extensions.inputs],
    optionalInputs: [...INPUTS, ...extensions.optionalInputs],
    usesGitignore: true,
    exclusiveOutputs: outputs,
    env: [...BUILT_IN_VARIABLES, ...extensions.env],
    restores: true,
    cleans: true,
    keepsLog: true,
  };
}
