import { JrError } from '../../diagnostics/error.js';
import { childEnvironment, exportsOf } from '../../evaluate/environment.js';
import { shellOf } from '../../model/settings.js';
import { evaluateModules } from '../../run/modules.js';
import { stopAfterTimeout } from '../../run/schedule/run.js';
import { HOST } from '../../system/platform.js';
import { interruption } from '../../system/process/signals.js';
import { checkHelperExit } from '../helper-exit.js';
import { load, supervisorFor } from '../load.js';
import type { Request } from '../request.js';

export async function command(request: Request): Promise<void> {
  const { flags, config } = request;
  const root = await load(request);
  const supervisor = supervisorFor(request);
  stopAfterTimeout(supervisor, config);
  const { dotenv, scope } = (await evaluateModules(root, config, supervisor, () => [])).get(root)!;
  const words = flags.all('command');
  const shell = flags.has('shell-command') ? shellOf(root.settings, config, HOST) : undefined;
  const [program, ...args] = shell ? [shell.program, ...shell.args, ...words] : words;
  const cwd = root.directory;
  const env = childEnvironment(exportsOf(root, dotenv, scope), cwd);
  const subject = `command \`${words.join(' ')}\``;
  const { code, signal } = await supervisor
    .run({ program: program!, args, cwd, env, stdout: 'inherit', stderr: 'inherit' })
    .catch((error: JrError) => {
      throw error.kind === 'stopped' ? error : new JrError(`${subject} ${error.message}`);
    });
  supervisor.throwIfStopped();
  checkHelperExit(subject, code, signal);
  if (supervisor.caught) throw interruption(supervisor.caught);
}
