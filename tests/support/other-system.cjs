// Loaded with `--require`, this gives jr the ways of another system.
const fs = require('node:fs');
const { basename, dirname, join } = require('node:path');

const { JR_TEST_PLATFORM, JR_TEST_ARCH, JR_TEST_RENAME, JR_TEST_IGNORE_CASE } = process.env;
if (JR_TEST_PLATFORM) Object.defineProperty(process, 'platform', { value: JR_TEST_PLATFORM });
if (JR_TEST_ARCH) Object.defineProperty(process, 'arch', { value: JR_TEST_ARCH });

// With `EBUSY 3`, each rename of a record or into the store fails three times before it succeeds.
if (JR_TEST_RENAME) {
  const [code, times] = JR_TEST_RENAME.split(' ');
  const { renameSync } = fs;
  const tries = new Map();
  fs.renameSync = (from, to) => {
    tries.set(from, (tries.get(from) ?? 0) + 1);
    const isHeld = /\.justcache|store-1/.test(to) && tries.get(from) <= Number(times);
    if (isHeld) throw Object.assign(new Error('the file is in use'), { code });
    renameSync(from, to);
  };
}

// A name finds a file in any letter case, and a listing gives the case in which it was created.
if (JR_TEST_IGNORE_CASE) {
  const { existsSync, readdirSync } = fs;
  const found = (path) => {
    if (typeof path !== 'string' || existsSync(path) || dirname(path) === path) return path;
    const parent = found(dirname(path));
    const names = existsSync(`${parent}/`) ? readdirSync(parent) : [];
    return join(parent, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
  };
  for (const name of ['lstatSync', 'statSync', 'openSync', 'writeFileSync', 'mkdirSync', 'unlinkSync', 'readdirSync']) {
    const original = fs[name];
    fs[name] = (path, ...rest) => original(found(path), ...rest);
  }
}
