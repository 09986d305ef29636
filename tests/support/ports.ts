import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';

export async function listener() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server;
}

/** A port that nothing listens on. */
export async function freePort() {
  const server = await listener();
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
