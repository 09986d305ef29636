// What jr adds to the command line beside its flags, for `--help` and the man page.

export type Row = readonly [term: string, description: string];

export const WORD_ROWS: readonly Row[] = [
  ["'lint-*'", 'Every recipe whose name matches. Quote it, or the shell takes it for a glob'],
  ["'*::test'", 'The recipe of that name in each module'],
  ["'**::test'", 'The same, in modules at any depth'],
  ["RECIPE '*'", 'Every value of a recipe with jr:each, as when the value is left out'],
  ['RECIPE --help', "The recipe's help, unless it can take --help as an argument. --help RECIPE never runs it"],
];

/** Those that set a flag are in the option table. */
export const VARIABLE_ROWS: readonly Row[] = [
  ['JR_CACHE_DIR', 'Where jr:cache and jr:restore keep outputs on this machine'],
  ['JR_CACHE_MAX_SIZE', 'How large that directory may grow, such as 500M (default: 5G)'],
  ['JR_CACHE_URL', "A shared cache that speaks Turborepo's protocol"],
  ['JR_CACHE_TOKEN', 'The token for that server'],
  ['JR_CACHE_TEAM', 'The team on that server (default: jr)'],
  ['JR_CACHE_READ_ONLY', 'With 1, nothing is sent to that server'],
  ['JR_CACHE_SIGNING_KEY', 'A secret that signs archives; one that it has not signed is not used'],
  ['JR_CACHE_TIMEOUT', 'How many seconds to wait for a download (default: 30)'],
];
