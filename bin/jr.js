#!/usr/bin/env node
'use strict';
let launcher;
try {
  launcher = require('../dist/launcher.cjs');
} catch (error) {
  if (error.code !== 'MODULE_NOT_FOUND') throw error;
  console.error('error: jr has not been built\nhelp: run `npm install` in its checkout');
  process.exit(1);
}
launcher.launch(__filename);
