import { once } from 'node:events';
import { constants } from 'node:os';
import { Writable } from 'node:stream';
import {
  createConnection,
  ExitNotification,
  Message,
  type MessageStrategy,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { JrError } from '../../diagnostics/error.js';
import { BoundedReader } from '../../lsp/message-reader.js';
import { serve } from '../../lsp/server.js';
import { exit } from '../../system/exit.js';
import { isTerminal, log, STDIN, STDOUT, write } from '../../system/output.js';
import type { Request } from '../request.js';

/**
 * The library would poll the editor's process id, which means nothing across a container's border.
 * The end of the input already says that the editor has gone.
 */
const WITHOUT_POLLING: MessageStrategy = {
  handleMessage(message, next) {
    if (Message.isRequest(message) && message.method === 'initialize')
      message.params = { capabilities: {}, ...message.params, processId: null };
    return next(message);
  },
};

function standardOutput(): Writable {
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      write(STDOUT, chunk);
      done();
    },
  });
}

/** Serves until the input ends or the editor says `exit`, and first finishes the work that it has been given. */
export async function lsp({ flags, search }: Request): Promise<void> {
  if (isTerminal(STDIN)) log('jr --lsp is for an editor to start; it now waits for messages, and Ctrl-C ends it');
  const reader = new BoundedReader(process.stdin);
  reader.onError(({ message }) => log(`jr --lsp cannot read a message: ${message}`));
  const connection = createConnection(reader, new StreamMessageWriter(standardOutput()), {
    messageStrategy: WITHOUT_POLLING,
  });
  const server = serve(connection, { directory: search.invocationDirectory, unstable: flags.has('unstable') });
  let wasShutDown = false;
  connection.onShutdown(() => {
    wasShutDown = true;
    return server.stop();
  });
  connection.onNotification(ExitNotification.type, () => {
    process.stdin.destroy();
    void server.stop();
  });
  process.stdin.once('end', () => void server.stop());
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const)
    process.on(signal, () => void server.stop().then(() => exit(128 + constants.signals[signal])));
  await once(process, 'beforeExit');
  if (!wasShutDown) throw new JrError('the editor left without asking the server to shut down', { silent: true });
}
