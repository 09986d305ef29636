import { JrError } from '../../diagnostics/error.js';
import { osModule } from '../builtin.js';
import { exit, runExitHooks } from '../exit.js';
import { HOST } from '../platform.js';
import type { Signal } from './api.js';

export const FATAL_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM'] as const;
export type FatalSignal = (typeof FATAL_SIGNALS)[number];

/** Returns true if it deals with the signal, so that jr should not exit now. */
export type SignalHandler = (signal: FatalSignal) => boolean;

const handlers = new Set<SignalHandler>();
let listening = false;
let hasHadHangUp = false;

export function hasHungUp(): boolean {
  return hasHadHangUp;
}

export function signalNumber(signal: Signal): number {
  return typeof signal === 'number' ? signal : osModule().constants.signals[signal];
}

export function signalExitCode(signal: Signal): number {
  return 128 + signalNumber(signal);
}

export function interruption(signal: FatalSignal): JrError {
  return new JrError(`interrupted by ${signal}`, { kind: 'stopped', exitCode: signalExitCode(signal) });
}

function dispatch(signal: FatalSignal): void {
  hasHadHangUp ||= signal === 'SIGHUP';
  const handled = [...handlers].map((handler) => handler(signal));
  if (!handled.includes(true)) exit(signalExitCode(signal));
}

/** From now on, a fatal signal that no handler takes ends jr with 128 plus its number, after tidying up. */
export function listenForSignals(): void {
  if (listening) return;
  listening = true;
  for (const signal of FATAL_SIGNALS) process.on(signal, () => dispatch(signal));
  if (HOST === 'windows') process.on('SIGBREAK', () => dispatch('SIGINT'));
}

/** Adds a handler, and returns the way to remove it. */
export function onSignal(handler: SignalHandler): () => void {
  listenForSignals();
  handlers.add(handler);
  return () => void handlers.delete(handler);
}

/** Node opens its debugger on SIGUSR1 unless someone listens. Any other program would just end. */
export function disableDebuggerSignal(): void {
  if (HOST === 'windows') return;
  process.once('SIGUSR1', () => {
    runExitHooks();
    process.kill(process.pid, 'SIGUSR1');
  });
}
