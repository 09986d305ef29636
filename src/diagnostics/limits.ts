/** Bounds on what a justfile may ask for. They sit far above real use and turn a runaway input into a quick error. */
export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  tokensPerFile: 2_000_000,
  sourceFiles: 20_000,
  modulePaths: 20_000,
  moduleDepth: 256,
  expressionDepth: 256,
  negations: 1000,
  callDepth: 256,
  listLength: 1024 * 1024,
  builtLength: 128 * 1024 * 1024,
  regexGrowth: 8 * 1024 * 1024,
  chooseCount: 16 * 1024 * 1024,
} as const;
