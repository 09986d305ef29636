// Starts a worker thread, in Node's way or in Bun's.
import { workerThreadsModule } from '../builtin.js';
import { IS_STANDALONE, workerScript } from '../runtime.js';
import type { Answer, Offer } from './job.js';

export interface Thread {
  postMessage(offer: Offer): void;
  /** Whether jr waits for the thread when it has nothing else to do. */
  ref(): void;
  unref(): void;
}

interface BunWorker extends Thread {
  onmessage(event: { data: Answer }): void;
  onerror(event: { message: string }): void;
}

declare const Worker: new (script: string) => BunWorker;

type OnAnswer = (answer: Answer) => void;
type OnFailure = (error: Error) => void;

/** Bun takes longer to load its `node:worker_threads` than to start the thread. */
function startInBun(onAnswer: OnAnswer, onFailure: OnFailure): Thread {
  // This is the executable's second entry point, and not a file on the disk.
  const worker = new Worker('./worker.js');
  worker.onmessage = ({ data }): void => onAnswer(data);
  worker.onerror = ({ message }): void => onFailure(new Error(message));
  return worker;
}

function startInNode(script: string, onAnswer: OnAnswer, onFailure: OnFailure): Thread {
  const worker = new (workerThreadsModule().Worker)(script, {
    // Otherwise Node would open `process.stdout` for the thread, and leave a shared pipe non-blocking for recipes.
    stdout: true,
    stderr: true,
    // Scripts that `NODE_OPTIONS` preloads are not run a second time.
    env: {},
    execArgv: [],
    trackUnmanagedFds: false,
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  });
  return worker.on('message', onAnswer).on('error', onFailure);
}

/** Undefined where jr has no script for a worker, as when its source is imported directly. */
export function startThread(onAnswer: OnAnswer, onFailure: OnFailure): Thread | undefined {
  if (IS_STANDALONE) return startInBun(onAnswer, onFailure);
  const script = workerScript();
  return script === undefined ? undefined : startInNode(script, onAnswer, onFailure);
}
