// Keeps the `prepare` script out of the tarball's package.json, by renaming it while npm packs.
//
// A checkout and a git install need `prepare`. The tarball is built already, but npm 11 and 12 would warn of the
// script at each install. This file is plain JavaScript, because it may run before tsx is installed.
'use strict';
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const MANIFEST = join(__dirname, '..', 'package.json');
const [SHOWN, HIDDEN] = ['"prepare":', '"prepare:checkout":'];

const text = readFileSync(MANIFEST, 'utf8');
writeFileSync(MANIFEST, process.argv[2] === '--undo' ? text.replace(HIDDEN, SHOWN) : text.replace(SHOWN, HIDDEN));
