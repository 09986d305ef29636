import { execFileSync } from 'node:child_process';
import { onTestFinished, vi } from 'vitest';
import { project } from '../support/project.js';

/** A project whose home and PATH are also those of this process, so that the user's git settings have no say. */
export function isolated(files = {}) {
  const subject = project(undefined, files);
  vi.stubEnv('HOME', subject.home);
  vi.stubEnv('XDG_CONFIG_HOME', undefined);
  vi.stubEnv('GIT_CONFIG_NOSYSTEM', '1');
  onTestFinished(() => void vi.unstubAllEnvs());
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'protocol.file.allow=always'];
  const git = (...args) => execFileSync('git', [...identity, ...args], { cwd: subject.dir, stdio: 'pipe' }).toString();
  return Object.assign(subject, { git });
}

/** Seeded random choices. */
export function chooser(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pick = (items) => items[below(items.length)];
  return { below, pick, some: (most, make) => Array.from({ length: 1 + below(most) }, make) };
}
