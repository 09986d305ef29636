import { JrError } from '../../diagnostics/error.js';
import { childEnvironment, exportsOf } from '../../evaluate/environment.js';
import { shellOf } from '../../model/settings.js';
import { evaluateModules } from '../../run/execute/modules.js';
import { stopAfterTimeout } from '../../run/run.js';
import { HOST } from '../../system/platform.js';
import { shellCall } from '../../system/process/interpreters.js';
import { interruption } from '../../system/process/signals.js';
import { checkHelperExit } from '../helper-exit.js';
import { load, supervisorFor } from '../load.js';
import type { Request } from '../request.js';

export async function command(request: Request): Promise<void> {
  const { flags, config } = request;
  const root = await load(request);
  const supervisor = supervisorFor(request);
  stopAfterTimeout(supervisor, config);
  const { dotenv, scope } = (
    await evaluateModules(root, config, supervisor, { modules: [], variablesOf: () => [] })
  ).get(root)!;
  const words = flags.all('command');
  const [first, ...rest] = words as [string, ...string[]];
  const call = flags.has('shell-command')
    ? shellCall(shellOf(root.settings, config, HOST), first, rest)
    : { program: first, args: rest };
  const cwd = root.directory;
  const env = childEnvironment(exportsOf(root, dotenv, scope), cwd);
  const subject = `command \`${words.join(' ')}\``;
  const exit = await supervisor
    .run({ ...call, cwd, env, stdout: 'inherit', stderr: 'inherit' })
    .catch((error: JrError) => {
      throw error.kind === 'stopped' ? error : new JrError(`${subject} ${error.message}`, { help: error.help });
    });
  supervisor.throwIfStopped();
  checkHelperExit(subject, exit);
  if (supervisor.caught) throw interruption(supervisor.caught);
}
