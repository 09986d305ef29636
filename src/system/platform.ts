/** An operating system by Rust's name for it: `linux`, `macos`, `windows`, `freebsd` and so on. */
export type Os = string;

export type Environment = Readonly<Record<string, string | undefined>>;

export function osName(nodePlatform: string): Os {
  return nodePlatform === 'darwin'
    ? 'macos'
    : nodePlatform === 'win32'
      ? 'windows'
      : nodePlatform === 'sunos'
        ? 'illumos'
        : nodePlatform;
}

export const HOST: Os = osName(process.platform);

const ARCHITECTURES = new Map([
  ['x64', 'x86_64'],
  ['ia32', 'x86'],
  ['arm64', 'aarch64'],
  ['ppc', 'powerpc'],
  ['ppc64', 'powerpc64'],
  ['loong64', 'loongarch64'],
  ['mipsel', 'mips'],
]);

export function archName(nodeArch: string): string {
  return ARCHITECTURES.get(nodeArch) ?? nodeArch;
}

export function osFamily(os: Os): 'unix' | 'windows' {
  return os === 'windows' ? 'windows' : 'unix';
}

export function pathSeparator(os: Os): string {
  return os === 'windows' ? '\\' : '/';
}

export function pathListSeparator(os: Os): string {
  return os === 'windows' ? ';' : ':';
}

/** The form in which names of variables are compared. Windows ignores their letter case. */
export function foldName(name: string, os: Os): string {
  return os === 'windows' ? name.toUpperCase() : name;
}

/** The key under which `env` holds `name`. */
export function variableKey(env: Environment, name: string, os: Os): string {
  if (os !== 'windows') return name;
  const folded = foldName(name, os);
  return Object.keys(env).find((key) => foldName(key, os) === folded) ?? name;
}

export function variableOf(env: Environment, name: string, os: Os): string | undefined {
  return env[variableKey(env, name, os)];
}

/** The entries of PATH. On Windows, quotation marks may enclose one that holds a semicolon. */
export function pathDirectories(env: Environment, os: Os): string[] {
  const path = variableOf(env, 'PATH', os);
  if (path === undefined) return [];
  if (os !== 'windows') return path.split(':');
  return Array.from(`;${path}`.matchAll(/;((?:"[^"]*"?|[^;"])*)/g), (match) => match[1]!.replaceAll('"', ''));
}

/** A variable of jr's own environment. `process.env` also answers to `constructor` and the like. */
export function readVariable(name: string): string | undefined {
  const value = name.includes('\0') ? undefined : process.env[name];
  return typeof value === 'string' ? value : undefined;
}

/** Whether the system has SIGINFO, the Ctrl-T status request. */
export function hasInfoSignal(os: Os): boolean {
  return os === 'macos' || os === 'dragonfly' || os.endsWith('bsd');
}
