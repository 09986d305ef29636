import { childProcessModule, netModule } from '../builtin.js';
import type { Exit, ProcessApi } from './api.js';
import { spawnDirectly } from './node-direct.js';

export const NODE_PROCESSES: ProcessApi = {
  spawn(request) {
    const direct = spawnDirectly(request);
    if (direct) return direct;
    const { program, args, cwd, env, stdio, verbatimName } = request;
    const verbatim = verbatimName === undefined ? {} : { argv0: verbatimName, windowsVerbatimArguments: true };
    const child = childProcessModule().spawn(program, args, { cwd, env, stdio, ...verbatim });
    const exited = new Promise<Exit>((resolve, reject) => {
      child.on('error', reject);
      child.on('exit', (code, signal) => resolve(signal === null ? { code: code! } : { signal }));
    });
    return { pid: child.pid, exited, outputs: [child.stdout, child.stderr] };
  },
  runTool: (program, args) =>
    childProcessModule().spawnSync(program, args, {
      stdio: ['ignore', 'pipe', 'ignore'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    }).stdout ?? '',
  readPipe: (fd) => new (netModule().Socket)({ fd, readable: true, writable: false }),
};
