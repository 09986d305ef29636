import { type Entry, entriesOf } from './entry.js';

/** By the heading under which the manual lists them. */
export const FUNCTION_TOPICS: Readonly<Record<string, readonly Entry[]>> = {
  Text: entriesOf({
    'append(suffix, s)': '`s` with `suffix` after each word',
    'prepend(prefix, s)': '`s` with `prefix` before each word',
    'quote(s)': '`s` as one shell word',
    'encode_uri_component(s)': '`s` percent-encoded',
    'replace(s, from, to)': '`s` with every `from` replaced',
    'replace_regex(s, pattern, to)': '`s` with every match replaced; `to` may use `$1`, `${name}` and `$$`',
    'trim(s) | trim_start(s) | trim_end(s)': '`s` without white space at both ends, or at the one named',
    'trim_start_match(s, x) | trim_end_match(s, x)': '`s` without one `x` at that end',
    'trim_start_matches(s, x) | trim_end_matches(s, x)': '`s` without any `x` at that end',
    'lowercase(s) | uppercase(s)': '`s` with every letter in that case',
    'capitalize(s)': '`s` with its first letter in upper case, and the rest in lower case',
    'kebabcase(s) | shoutykebabcase(s)': 'The words of `s` as `ab-cd` or `AB-CD`',
    'snakecase(s) | shoutysnakecase(s)': 'The words of `s` as `ab_cd` or `AB_CD`',
    'titlecase(s)': 'The words of `s` as `Ab Cd`',
    'lowercamelcase(s) | uppercamelcase(s)': 'The words of `s` as `abCd` or `AbCd`',
  }),
  'Paths and files': entriesOf({
    'absolute_path(p)': '`p` made absolute, by its text alone',
    'clean(p)': '`p` without `.` and `..`, by its text alone',
    'canonicalize(p)': '`p` with links resolved; it must exist',
    'extension(p) | file_name(p) | file_stem(p) | parent_directory(p) | without_extension(p)':
      'That part of `p`, or an error',
    'join(a, b, …)': "The parts joined by the system's separator. An absolute part replaces the parts before it",
    'path_exists(p)': 'Whether it exists',
    'read(p)': "The file's text",
    'require(name)': 'The path of a program on `PATH`, or an error',
    'sha256(s) | sha256_file(p) | blake3(s) | blake3_file(p)': 'The hash of the text or the file, in hex',
  }),
  'The run': entriesOf({
    'env(name) | env(name, default)':
      'An environment variable, `.env` included. Without a default, an error if it is not set',
    'env_var(name) | env_var_or_default(name, default)': 'What `env` gives; these are its older names',
    'shell(command, arg, …)': 'What the command prints; the arguments are `$1`, `$2`, …',
    'error(message)': 'An error, which ends the run',
    'justfile() | justfile_directory()': 'The root justfile, or its directory',
    'module_file() | module_directory()': "The current module's file, or its directory",
    'module_path()': "The current module's `a::b` path",
    'source_file() | source_directory()': 'The file in which the call is written, or its directory',
    'invocation_directory()': 'Where jr was started; on Windows, as a Unix path',
    'invocation_directory_native()': "Where jr was started, in the system's own form",
    'recipe_name()': 'The name of the running recipe',
    'is_dependency()': 'Whether another recipe led to the running one',
    'just_executable()': "jr's own path",
    'just_pid()': "jr's process id",
    'just_version()': '`1.59.0`, the version of just that jr matches',
  }),
  'The machine': entriesOf({
    'os()': 'The operating system, such as `linux`, `macos` or `windows`',
    'os_family()': '`unix` or `windows`',
    'arch()': 'The processor, such as `x86_64` or `aarch64`',
    'num_cpus()': 'The number of logical processors',
    'home_directory() | cache_directory() | config_directory() | config_local_directory() | data_directory() | data_local_directory() | executable_directory() | runtime_directory()':
      "The user's directories, by the platform's conventions",
    'datetime(format) | datetime_utc(format)': "The time, local or UTC, in the `strftime` format of Rust's chrono",
    'uuid()': 'A random UUID',
    'choose(count, alphabet)': '`count` random characters of `alphabet`',
    'semver_matches(version, requirement)':
      "Whether it matches by Cargo's rules: `1.2.3` means `^1.2.3`, and commas join",
  }),
  Lists: entriesOf({
    'len(list)': 'The number of elements',
    'split(s) | split(s, separator)': 'The words or parts of `s`',
    'join_list(list) | join_list(list, separator)': 'The elements as one string',
    'bool(s)': 'True for `1` and `true`; false for `0`, `false` and nothing',
    'show(list)': 'The value as it would be written',
    'which(name)': 'The path of a program, or `[]`',
    'num_jobs()': 'The value of `--jobs`, or `[]`',
  }),
  Colour: entriesOf({
    'style(names) | style(names, text)': 'The escape sequence for the named styles, or `text` wrapped in it',
  }),
};

export const FUNCTION_ENTRIES = Object.values(FUNCTION_TOPICS).flat();

export const CONSTANT_ENTRIES = entriesOf({
  'HEX | HEXLOWER': '`0123456789abcdef`',
  HEXUPPER: '`0123456789ABCDEF`',
  PATH_SEP: '`/`, or on Windows `\\`',
  PATH_VAR_SEP: '`:`, or on Windows `;`',
  CLEAR: 'The escape sequence that clears the screen',
  NORMAL: 'The escape sequence that ends all colours and styles',
  'BOLD | ITALIC | UNDERLINE | INVERT | HIDE | STRIKETHROUGH': 'The escape sequence for that style',
  'BLACK | RED | GREEN | YELLOW | BLUE | MAGENTA | CYAN | WHITE': 'The escape sequence for that colour',
  'BG_BLACK | BG_RED | BG_GREEN | BG_YELLOW | BG_BLUE | BG_MAGENTA | BG_CYAN | BG_WHITE':
    'The escape sequence for that background',
});
