// Node marks the descriptors that it inherits as close-on-exec, so they must be handed on by name.
import { fstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { IS_STANDALONE } from '../runtime.js';

const FIRST_HIGH_DESCRIPTOR = 32;
const CLOSE_ON_EXEC = 0o2000000;

/** Descriptors named by `<(…)` among the arguments, or by make's jobserver. */
export function namedDescriptors(args: readonly string[], makeFlags: string): number[] {
  const fromArguments = args.flatMap((arg) =>
    Array.from(arg.matchAll(/\/(?:dev|proc\/self)\/fd\/(\d+)/g), (match) => match[1]),
  );
  const fromMake = [...makeFlags.matchAll(/--jobserver-(?:auth|fds)=(\d+),(\d+)/g)].flatMap((match) => match.slice(1));
  return [...fromArguments, ...fromMake].map(Number).filter((descriptor) => descriptor > 2);
}

/** On Linux the runtime's own descriptors can be told apart: they are anonymous, or both ends of a private pipe. */
function surveyLinux(named: readonly number[]): number[] {
  const open = readdirSync('/proc/self/fd').map((name) => ({
    descriptor: Number(name),
    target: orUndefined(() => readlinkSync(`/proc/self/fd/${name}`)),
  }));
  const isPrivatePipe = (target: string): boolean => {
    const holders = open.filter((other) => other.target === target);
    return target.startsWith('pipe:') && holders.length > 1 && holders.every((holder) => holder.descriptor > 2);
  };
  return open
    .filter(({ descriptor, target }) => {
      if (descriptor <= 2 || target === undefined || target.startsWith('anon_inode:')) return false;
      return (
        named.includes(descriptor) ||
        !(isPrivatePipe(target) || /^\/proc\/|^\/dev\/u?random$/.test(target) || target === process.execPath)
      );
    })
    .map(({ descriptor }) => descriptor);
}

/** Node leaves high descriptors alone, and naming one would make it walk through all those below for every process. */
function passesByItself(descriptor: number): boolean {
  if (IS_STANDALONE || descriptor < FIRST_HIGH_DESCRIPTOR) return false;
  const flags = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'))![1]!;
  return (parseInt(flags, 8) & CLOSE_ON_EXEC) === 0;
}

let inherited: readonly number[] | undefined;

/** The descriptors above 2 that jr was started with. The first call must come before jr keeps any of its own open. */
export function inheritedDescriptors(): readonly number[] {
  if (inherited) return inherited;
  const named = HOST === 'windows' ? [] : namedDescriptors(process.argv, process.env['MAKEFLAGS'] ?? '');
  const surveyed =
    HOST === 'linux'
      ? orUndefined(() => surveyLinux(named).filter((descriptor) => !passesByItself(descriptor)))
      : undefined;
  return (inherited = surveyed ?? named.filter((descriptor) => orUndefined(() => fstatSync(descriptor))));
}
