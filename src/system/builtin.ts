// Importing one of these modules costs start-up time, so each is fetched when first needed.
// The shipped bundle is CommonJS, where `require` does that without waiting for the event loop.

export function bufferModule(): typeof import('node:buffer') {
  return require('node:buffer');
}

export function childProcessModule(): typeof import('node:child_process') {
  return require('node:child_process');
}

export function cryptoModule(): typeof import('node:crypto') {
  return require('node:crypto');
}

export function netModule(): typeof import('node:net') {
  return require('node:net');
}

export function osModule(): typeof import('node:os') {
  return require('node:os');
}

export function ttyModule(): typeof import('node:tty') {
  return require('node:tty');
}

export function workerThreadsModule(): typeof import('node:worker_threads') {
  return require('node:worker_threads');
}

export function v8Module(): typeof import('node:v8') {
  return require('node:v8');
}

export function zlibModule(): typeof import('node:zlib') {
  return require('node:zlib');
}
