// What the main thread and a worker thread agree on.

/** Work that any thread can do. Its input and output are copied between threads, so both are plain data. */
export interface ThreadJob<Input, Output> {
  /** A worker finds the job by this name, in src/worker.ts. */
  readonly name: string;
  /** Whether jr must not exit in the middle of it. */
  readonly mustFinish?: true;
  run(input: Input): Output | Promise<Output>;
  /** Frees a worker's copy of the input, whether or not the worker did the job. */
  free?(input: Input): void;
}

/** The job that does `job` for each of several inputs. They come as JSON, since one string is far quicker to copy. */
export function bundleOf<Input, Output>(job: ThreadJob<Input, Output>): ThreadJob<string, Output[]> {
  return {
    name: `${job.name} for several`,
    async run(inputs) {
      const outputs: Output[] = [];
      for (const input of JSON.parse(inputs) as Input[]) outputs.push(await job.run(input));
      return outputs;
    },
  };
}

/** A job is offered to a worker and to the main thread. The one that moves it from `queued` to `running` does it. */
export const STATE = { queued: 0, running: 1, ended: 2 } as const;

export interface Offer {
  readonly id: number;
  readonly name: string;
  readonly input: unknown;
  /** One of `STATE`, in memory that both threads share. */
  readonly state: Int32Array;
}

/** An error as plain data, since a copied `Error` loses its code. */
export interface Failure {
  readonly message: string;
  readonly code: string | undefined;
}

export interface Answer {
  readonly id: number;
  readonly output?: unknown;
  readonly failure?: Failure;
}

/** Returns false if the other thread was first. */
export function claim(state: Int32Array): boolean {
  return Atomics.compareExchange(state, 0, STATE.queued, STATE.running) === STATE.queued;
}

export function failureOf(error: unknown): Failure {
  const { message, code } = error as NodeJS.ErrnoException;
  return { message, code };
}

export function errorOf({ message, code }: Failure): Error {
  return Object.assign(new Error(message), { code });
}
