// Writes release/: the npm tarball, an archive of the standalone executable for each target, and their checksums.
// `npm run release -- TARGET...` writes only the tarball and those archives.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { version } from '../package.json';
import { ROOT } from './bundling.js';
import { type Member, tarGzip, zip } from './release/archives.js';
import { buildStandalone } from './release/standalone.js';
import { BUN_VERSION, isWindows, RELEASE_TARGETS } from './release/targets.js';

const RELEASE = join(ROOT, 'release');

function bunNotice(): string {
  return readFileSync(join(__dirname, 'release/bun-notice.txt'), 'utf8').replace('@VERSION@', BUN_VERSION);
}

async function writeArchive(target: string): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'jr-release-'));
  try {
    const { executable, notices } = await buildStandalone(target, scratch);
    const members: Member[] = [
      { name: basename(executable), content: readFileSync(executable), mode: 0o755 },
      { name: 'LICENSE', content: readFileSync(join(ROOT, 'LICENSE')), mode: 0o644 },
      { name: 'THIRD-PARTY-LICENSES.txt', content: Buffer.from(`${bunNotice()}\n\n${notices}`), mode: 0o644 },
    ];
    const stem = join(RELEASE, `jr-${version}-${target}`);
    // Windows unpacks no links, and a copy named `jr-lsp.exe` would double the archive's size.
    if (isWindows(target)) writeFileSync(`${stem}.zip`, zip(members));
    else writeFileSync(`${stem}.tar.gz`, await tarGzip(members, [{ name: 'jr-lsp', target: 'jr' }]));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** In the form that `sha256sum --check` reads. */
function checksums(): string {
  return readdirSync(RELEASE)
    .sort()
    .map((name) => {
      const hash = createHash('sha256').update(readFileSync(join(RELEASE, name)));
      return `${hash.digest('hex')}  ${name}\n`;
    })
    .join('');
}

async function main(asked: readonly string[]): Promise<void> {
  const unknown = asked.find((target) => !RELEASE_TARGETS.includes(target));
  if (unknown !== undefined) {
    console.error(`error: there is no target \`${unknown}\`\nhelp: the targets are ${RELEASE_TARGETS.join(', ')}`);
    process.exit(2);
  }
  rmSync(RELEASE, { recursive: true, force: true });
  mkdirSync(RELEASE);
  // Packing builds the package first. Through a shell, because npm is a batch file on Windows.
  execSync('npm pack --loglevel=error --ignore-scripts=false --pack-destination release', {
    cwd: ROOT,
    stdio: 'inherit',
  });
  for (const target of asked.length > 0 ? asked : RELEASE_TARGETS) await writeArchive(target);
  const sums = checksums();
  writeFileSync(join(RELEASE, 'SHA256SUMS'), sums);
  process.stdout.write(sums);
}

void main(process.argv.slice(2));
