import { JrError } from '../diagnostics/error.js';
import { trim, trimEnd, trimStart } from '../diagnostics/text.js';
import { showValue, single, type Value } from '../model/value.js';
import { cryptoModule } from '../system/builtin.js';
import { statOf } from '../system/files/files.js';
import { hashText } from '../system/files/hash.js';
import { cleanPath, extensionOf, fileName, fileStem, joinPath, parentOf } from '../system/files/paths.js';
import { archName, HOST, osFamily } from '../system/platform.js';
import { compileRegex } from '../system/regex.js';
import { ownExecutable } from '../system/runtime.js';
import { JUST_VERSION } from '../system/versions.js';
import { capitalize, recase } from './case.js';
import type { CallContext, Result } from './context.js';
import { now, strftime } from './datetime.js';
import { canonicalize, digestOf, locate, pathPart, read, requireProgram, which, withoutExtension } from './files.js';
import { cpuCount, environmentValue, invocationDirectory, requiredDirectory } from './host.js';
import { semverMatches } from './semver.js';
import { choose, mapWords, quote, replace, split, stripPrefix, stripSuffix, toBoolean } from './strings.js';
import { style } from './style.js';

export interface Builtin {
  readonly min: number;
  readonly max: number;
  /** The positions of the arguments that may be lists. The others are given to `body` as strings. */
  readonly lists: readonly number[];
  readonly body: (context: CallContext, ...args: never[]) => Result | Promise<Result>;
}

/** A function of strings. */
function text(
  min: number,
  body: (context: CallContext, ...args: string[]) => Result | Promise<Result>,
  max: number = min,
): Builtin {
  return { min, max, lists: [], body };
}

/** A function that takes lists in some positions. */
function mixed(min: number, max: number, lists: readonly number[], body: Builtin['body']): Builtin {
  return { min, max, lists, body };
}

function fail(message: string): never {
  throw new JrError(message);
}

export const BUILTINS: Readonly<Record<string, Builtin>> = {
  absolute_path: mixed(1, 1, [0], (context, paths: Value) => paths.map((path) => cleanPath(locate(context, path)))),
  append: mixed(2, 2, [1], ({ module }, suffix: string, value: Value) =>
    mapWords(value, module.settings.lists, (word) => word + suffix),
  ),
  arch: text(0, () => archName(process.arch)),
  blake3: text(1, (_, s) => hashText('blake3', s)),
  blake3_file: text(1, (context, path) => digestOf('blake3', context, path)),
  bool: mixed(1, 1, [0], (_, value: Value) => toBoolean(value)),
  cache_directory: text(0, () => requiredDirectory('cache')),
  canonicalize: text(1, canonicalize),
  capitalize: text(1, (_, s) => capitalize(s)),
  choose: text(2, (_, amount, alphabet) => choose(amount, alphabet)),
  clean: text(1, (_, path) => cleanPath(path)),
  config_directory: text(0, () => requiredDirectory('config')),
  config_local_directory: text(0, () => requiredDirectory('config_local')),
  data_directory: text(0, () => requiredDirectory('data')),
  data_local_directory: text(0, () => requiredDirectory('data_local')),
  datetime: text(1, (_, format) => strftime(format, now('local'))),
  datetime_utc: text(1, (_, format) => strftime(format, now('utc'))),
  encode_uri_component: text(1, (_, s) => encodeURIComponent(s)),
  env: mixed(1, 2, [0, 1], environmentValue),
  env_var: mixed(1, 1, [0], environmentValue),
  env_var_or_default: mixed(2, 2, [0, 1], environmentValue),
  error: text(1, (_, message) => fail(message)),
  executable_directory: text(0, () => requiredDirectory('executable')),
  extension: text(1, (_, path) => pathPart(extensionOf(path), 'extension', path)),
  file_name: text(1, (_, path) => pathPart(fileName(path), 'file name', path)),
  file_stem: text(1, (_, path) => pathPart(fileStem(path), 'file name', path)),
  home_directory: text(0, () => requiredDirectory('home')),
  invocation_directory: text(0, invocationDirectory),
  invocation_directory_native: text(0, ({ config }) => config.invocationDirectory),
  is_dependency: text(0, ({ isDependency }) => isDependency),
  join: text(2, (_, ...paths) => paths.reduce((base, path) => joinPath(base, path)), Infinity),
  join_list: mixed(1, 2, [0], (_, value: Value, separator: string = ' ') => value.join(separator)),
  just_executable: text(0, ownExecutable),
  just_pid: text(0, () => String(process.pid)),
  just_version: text(0, () => JUST_VERSION),
  justfile: text(0, ({ root }) => root.ast.source.path),
  justfile_directory: text(0, ({ root }) => parentOf(root.ast.source.path)!),
  kebabcase: text(1, (_, s) => recase(s, '-', 'lower')),
  len: mixed(1, 1, [0], (_, value: Value) => String(value.length)),
  lowercamelcase: text(1, (_, s) => recase(s, '', 'lower', 'capital')),
  lowercase: text(1, (_, s) => s.toLowerCase()),
  module_directory: text(0, ({ module }) => parentOf(module.ast.source.path)!),
  module_file: text(0, ({ module }) => module.ast.source.path),
  module_path: text(0, ({ module }) => module.path.join('::')),
  num_cpus: text(0, () => String(cpuCount())),
  num_jobs: text(0, ({ config }) => (config.jobs === undefined ? [] : String(config.jobs))),
  os: text(0, () => HOST),
  os_family: text(0, () => osFamily(HOST)),
  parent_directory: text(1, (_, path) => pathPart(parentOf(path), 'parent directory', path) || '.'),
  path_exists: text(1, (context, path) => path !== '' && statOf(locate(context, path)) !== undefined),
  prepend: mixed(2, 2, [1], ({ module }, prefix: string, value: Value) =>
    mapWords(value, module.settings.lists, (word) => prefix + word),
  ),
  quote: mixed(1, 1, [0], (_, value: Value) => value.map(quote)),
  read: text(1, read),
  recipe_name: text(0, ({ recipeName }) => recipeName ?? fail('`recipe_name()` has no value outside a recipe')),
  replace: text(3, (_, s, from, to) => replace(s, from, to)),
  replace_regex: text(3, async (_, s, pattern, to) => (await compileRegex(pattern)).replaceAll(s, to)),
  require: text(1, requireProgram),
  runtime_directory: text(0, () => requiredDirectory('runtime')),
  semver_matches: text(2, (_, version, requirement) => semverMatches(version, requirement)),
  sha256: text(1, (_, s) => hashText('sha256', s)),
  sha256_file: text(1, (context, path) => digestOf('sha256', context, path)),
  shell: text(1, (context, command, ...args) => context.shell(command, args), Infinity),
  shoutykebabcase: text(1, (_, s) => recase(s, '-', 'upper')),
  shoutysnakecase: text(1, (_, s) => recase(s, '_', 'upper')),
  show: mixed(1, 1, [0], (_, value: Value) => showValue(value)),
  snakecase: text(1, (_, s) => recase(s, '_', 'lower')),
  source_directory: text(0, ({ sourceFile }) => parentOf(sourceFile)!),
  source_file: text(0, ({ sourceFile }) => sourceFile),
  split: text(1, (_, s, separator) => split(s, separator), 2),
  style: mixed(1, 2, [0], ({ config }, names: Value, s?: string) => style(config, names, s)),
  titlecase: text(1, (_, s) => recase(s, ' ', 'capital')),
  trim: text(1, (_, s) => trim(s)),
  trim_end: text(1, (_, s) => trimEnd(s)),
  trim_end_match: text(2, (_, s, suffix) => stripSuffix(s, suffix, 1)),
  trim_end_matches: text(2, (_, s, suffix) => stripSuffix(s, suffix, Infinity)),
  trim_start: text(1, (_, s) => trimStart(s)),
  trim_start_match: text(2, (_, s, prefix) => stripPrefix(s, prefix, 1)),
  trim_start_matches: text(2, (_, s, prefix) => stripPrefix(s, prefix, Infinity)),
  uppercamelcase: text(1, (_, s) => recase(s, '', 'capital')),
  uppercase: text(1, (_, s) => s.toUpperCase()),
  uuid: text(0, () => cryptoModule().randomUUID()),
  which: text(1, (context, name) => which(context, name) ?? []),
  without_extension: text(1, (_, path) => withoutExtension(path)),
};

/** The functions whose first argument is a path, with what they find out about it. */
export const FILE_FUNCTIONS: ReadonlyMap<string, 'content' | 'existence'> = new Map([
  ['blake3_file', 'content'],
  ['canonicalize', 'existence'],
  ['path_exists', 'existence'],
  ['read', 'content'],
  ['require', 'existence'],
  ['sha256_file', 'content'],
  ['which', 'existence'],
]);

/** Every `_directory` may be shortened to `_dir`. */
export function builtinNamed(name: string): Builtin | undefined {
  const full = name.replace(/_dir(?=$|_native$)/, '_directory');
  return Object.hasOwn(BUILTINS, full) ? BUILTINS[full] : undefined;
}

export type Argument = string | Value;

/** A value in the form that the function takes at this position. */
export function builtinArgument(name: string, position: number, value: Value): Argument {
  return builtinNamed(name)!.lists.includes(position) ? value : single(value, `an argument of \`${name}()\``);
}

export async function callBuiltin(name: string, context: CallContext, args: readonly Argument[]): Promise<Value> {
  const result = await builtinNamed(name)!.body(context, ...(args as never[]));
  if (typeof result === 'boolean') return result || !context.module.settings.lists ? [String(result)] : [];
  return typeof result === 'string' ? [result] : result;
}
