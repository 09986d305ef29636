// turbo, as the yardstick of the benchmarks and the oracle for the graph of a workspace.
import { dirname, join } from 'node:path';
import { fetchPackage } from './tools.js';

/** Keeps turbo, and the package manager that it starts, off the network. */
export const QUIET_TURBO = {
  TURBO_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
  TURBO_DAEMON: 'false',
  TURBO_CACHE: 'local:rw',
};

/** The program itself, without the Node script that npm puts in front of it. */
export function turbo(): string {
  const platform = `${process.platform}-${process.arch === 'x64' ? '64' : process.arch}`;
  return join(dirname(fetchPackage('turbo', '2.11.14')), '@turbo', platform, 'bin', 'turbo');
}
