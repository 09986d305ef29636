// The states of a service. docs/contributing/architecture.md has the same diagram.
//
//   preparing → starting → ready → serving → stopping
//     ↓   ↑        ↓         ↓        ↓
//    deferred    failed      └─ lost ─┘
//
// A service that fails while `preparing` is `failed` too. A `deferred` service that nothing needs goes to `stopping`.

export type ServiceState =
  /** The service's dependencies are running, or the service is waiting for a slot. */
  | { readonly kind: 'preparing'; readonly wasDeferred: boolean }
  /** The service starts only if a recipe that uses it turns out not to be up to date. */
  | { readonly kind: 'deferred' }
  /** The service's body is running, and jr is waiting for the sign that it is ready. */
  | { readonly kind: 'starting'; readonly wasDeferred: boolean }
  /** The recipes after the service's `&&` are running. */
  | { readonly kind: 'ready' }
  /** The service's dependants may run. */
  | { readonly kind: 'serving' }
  | EndingState;

/** The service's processes are being stopped, and `stopped` settles once they have gone. Its clean-ups follow. */
export type EndingState =
  /** Nothing needs the service any more. */
  | { readonly kind: 'stopping'; readonly stopped: Promise<void> }
  /** The service ended by itself while it was still needed. */
  | { readonly kind: 'lost'; readonly stopped: Promise<void> }
  /** The service, or a recipe that it waited for, failed during the start. */
  | { readonly kind: 'failed'; readonly stopped: Promise<void>; readonly wasDeferred: boolean };

export function isEnding(state: ServiceState): state is EndingState {
  return state.kind === 'stopping' || state.kind === 'lost' || state.kind === 'failed';
}

/** Whether the service's dependants are still waiting for its start. */
export function isStarting({ kind }: ServiceState): boolean {
  return kind === 'preparing' || kind === 'starting' || kind === 'ready';
}

/** Whether the service may outlast the task that asked for it. Its clean-ups then wait until it has stopped. */
export function outlastsItsTask(state: ServiceState): boolean {
  switch (state.kind) {
    case 'preparing':
    case 'starting':
    case 'failed':
      return state.wasDeferred;
    case 'deferred':
    case 'ready':
    case 'serving':
    case 'stopping':
    case 'lost':
      return true;
  }
}
