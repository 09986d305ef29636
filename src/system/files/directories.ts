import { osModule } from '../builtin.js';
import { orUndefined } from '../os-error.js';
import { type Environment, HOST, type Os } from '../platform.js';
import { isDirectory } from './files.js';
import { isAbsolute, joinPath } from './paths.js';

export type UserDirectory =
  'cache' | 'config' | 'config_local' | 'data' | 'data_local' | 'executable' | 'home' | 'runtime';

interface PathsBySystem {
  readonly xdg: string;
  /** Below the home directory. */
  readonly unix?: string;
  readonly macos?: string;
  /** The variable that names it. */
  readonly windows?: string;
}

const SUPPORT = 'Library/Application Support';
const PLACES: Readonly<Record<Exclude<UserDirectory, 'home'>, PathsBySystem>> = {
  cache: { xdg: 'XDG_CACHE_HOME', unix: '.cache', macos: 'Library/Caches', windows: 'LOCALAPPDATA' },
  config: { xdg: 'XDG_CONFIG_HOME', unix: '.config', macos: SUPPORT, windows: 'APPDATA' },
  config_local: { xdg: 'XDG_CONFIG_HOME', unix: '.config', macos: SUPPORT, windows: 'LOCALAPPDATA' },
  data: { xdg: 'XDG_DATA_HOME', unix: '.local/share', macos: SUPPORT, windows: 'APPDATA' },
  data_local: { xdg: 'XDG_DATA_HOME', unix: '.local/share', macos: SUPPORT, windows: 'LOCALAPPDATA' },
  executable: { xdg: 'XDG_BIN_HOME', unix: '.local/bin' },
  runtime: { xdg: 'XDG_RUNTIME_DIR' },
};

function accountHome(): string | undefined {
  return orUndefined(() => osModule().userInfo().homedir);
}

/** just asks Windows, which ignores `USERPROFILE` and has no answer if the folder is missing. */
function windowsProfile(): string | undefined {
  const home = accountHome();
  return home !== undefined && isDirectory(home) ? home : undefined;
}

export function userDirectory(which: UserDirectory, os: Os = HOST, env: Environment = process.env): string | undefined {
  if (which === 'home') return os === 'windows' ? windowsProfile() : env['HOME'] || accountHome();
  const places = PLACES[which];
  if (os === 'windows') return places.windows && env[places.windows];
  const chosen = os === 'macos' ? undefined : env[places.xdg];
  if (chosen !== undefined && isAbsolute(chosen, os)) return chosen;
  const below = os === 'macos' ? places.macos : places.unix;
  const home = below && userDirectory('home', os, env);
  return home && joinPath(home, below!, os);
}

export function systemTempDirectory(): string {
  // Windows itself puts TMP before TEMP, and Node the other way round.
  return HOST === 'windows' ? process.env['TMP'] || osModule().tmpdir() : process.env['TMPDIR'] || '/tmp';
}
