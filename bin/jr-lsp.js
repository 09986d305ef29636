#!/usr/bin/env node
// Under this name jr is the language server. It is a file of its own because npm's Windows shims pass on no name.
require('./jr.js');
