// Builds dist/jr for this machine. Bun is fetched the first time.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST } from './bundling.js';
import { buildStandalone } from './release/standalone.js';
import { hostTarget } from './release/targets.js';

async function main(): Promise<void> {
  const { notices } = await buildStandalone(hostTarget(), DIST);
  writeFileSync(join(DIST, 'THIRD-PARTY-LICENSES.txt'), notices);
}

void main();
