// The systems that the standalone executable is built for, and the Bun that each one holds.
import { join } from 'node:path';
import { fetchPackage } from '../tools.js';

export const BUN_VERSION = '1.5.0';

/** A target is named `OS-ARCH`, with `-musl` for a Linux without glibc. */
export const RELEASE_TARGETS: readonly string[] = [
  'linux-x64',
  'linux-arm64',
  'linux-x64-musl',
  'macos-x64',
  'macos-arm64',
  'windows-x64',
];

export function hostTarget(): string {
  const { platform, arch, report } = process;
  if (platform === 'darwin') return `macos-${arch}`;
  if (platform === 'win32') return `windows-${arch}`;
  const { header } = report.getReport() as { header: { glibcVersionRuntime?: string } };
  const isMusl = platform === 'linux' && header.glibcVersionRuntime === undefined;
  return isMusl ? `linux-${arch}-musl` : `${platform}-${arch}`;
}

export function isWindows(target: string): boolean {
  return target.startsWith('windows-');
}

export function executableName(program: string, target: string): string {
  return isWindows(target) ? `${program}.exe` : program;
}

/** What Bun calls the target, in `--target` and in the names of its packages. */
export function bunName(target: string): string {
  return `bun-${target.replace('macos', 'darwin').replace('arm64', 'aarch64')}`;
}

/** Taken from its platform package, because the `bun` package only finds it through an install script. */
export function fetchBun(target: string): string {
  return join(fetchPackage(`@oven/${bunName(target)}`, BUN_VERSION), 'bin', executableName('bun', target));
}
