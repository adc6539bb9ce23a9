import { messageOf, SheetError } from '../model/errors.js';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EMFILE: 'too many files are open',
  EPIPE: 'the other end of the pipe closed',
};

/** The `code` of a Node system error. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Turns a system error into a `SheetError` that says what failed: `ioError('WRITE_FAILED', 'cannot write it', …)`. */
export function ioError(
  code: 'READ_FAILED' | 'WRITE_FAILED',
  action: string,
  cause: unknown,
  file?: string,
): SheetError {
  if (cause instanceof SheetError) return cause;
  return new SheetError(code, `${action}: ${CAUSES[systemCode(cause) ?? ''] ?? messageOf(cause)}`, { file }, { cause });
}
