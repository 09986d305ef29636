import { join } from 'node:path';
import { fetchPackage } from '../tools.js';

export function mise(): string {
  const system = process.platform === 'darwin' ? 'darwin' : 'linux';
  return join(fetchPackage(`@jdxcode/mise-${system}-${process.arch}`, '2026.9.15'), 'bin', 'mise');
}

/** Keeps mise off the network, and out of the user's own directories. */
export function miseVariables(project: string): Record<string, string> {
  const home = join(project, '.mise-home');
  return {
    MISE_OFFLINE: '1',
    MISE_TRUSTED_CONFIG_PATHS: project,
    MISE_CACHE_DIR: join(home, 'cache'),
    MISE_CONFIG_DIR: join(home, 'config'),
    MISE_DATA_DIR: join(home, 'data'),
    MISE_STATE_DIR: join(home, 'state'),
  };
}
