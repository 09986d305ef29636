// Builds dist/jr for this machine. Bun is fetched the first time.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST } from './bundling.js';
import { buildStandalone } from './release/standalone.js';
import { hostTarget } from './release/targets.js';

async function main(): Promise<void> {
  const { executable, notices } = await buildStandalone(hostTarget(), DIST);
  writeFileSync(join(DIST, 'THIRD-PARTY-LICENSES.txt'), notices);
  console.log(`built ${executable}, ${(statSync(executable).size / 1e6).toFixed(1)} MB`);
}

void main();
