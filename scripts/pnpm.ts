// The pnpm that installs fixtures/workspace, for its test and for the README's picture.
import { join } from 'node:path';
import { fetchPackage, TOOLS_DIRECTORY } from './tools.js';

export const PNPM_VERSION = '10.34.10';
export const PNPM_STORE: string = join(TOOLS_DIRECTORY, 'pnpm-store');

export function pnpm(): string {
  return join(fetchPackage('pnpm', PNPM_VERSION), 'bin/pnpm.cjs');
}
