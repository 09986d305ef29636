import { JrError } from '../diagnostics/error.js';

const CAUSES = new Map([
  ['E2BIG', 'the command and its environment are too long for the system'],
  ['EACCES', 'permission denied'],
  ['EAGAIN', 'the system is out of processes or memory'],
  ['EBADF', 'the descriptor is not open'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EEXIST', 'it already exists'],
  ['EFBIG', 'the file would be too large'],
  ['EIO', 'input/output error'],
  ['EISDIR', 'it is a directory'],
  ['ELOOP', 'too many levels of symbolic links'],
  ['EMFILE', 'too many open files'],
  ['ENAMETOOLONG', 'the name is too long'],
  ['ENOENT', 'no such file or directory'],
  ['ENOEXEC', 'it is not a program that this system can run'],
  ['ENOMEM', 'out of memory'],
  ['ENOSPC', 'no space left on the device'],
  ['ENOTDIR', 'part of the path is not a directory'],
  ['EPERM', 'operation not permitted'],
  ['EROFS', 'the file system is read-only'],
]);

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function causeOf(error: unknown): string {
  return CAUSES.get(errorCode(error) ?? '') ?? (error instanceof Error ? error.message : String(error));
}

/** Runs a file operation, and reports its failure as "cannot <doing>: <cause>". */
export function attempt<T>(doing: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw error instanceof JrError ? error : new JrError(`cannot ${doing}: ${causeOf(error)}`);
  }
}

/** Runs an operation whose failure only means that there is no answer. */
export function orUndefined<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch {
    return undefined;
  }
}
