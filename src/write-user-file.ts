import { constants } from 'node:fs';
import { access, chmod, lstat, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorField, messageOf } from '../protos/errors';

const IS_A_FOLDER = 'this is a folder, not a file';
const NO_FOLDER = 'its folder does not exist';
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: NO_FOLDER,
  ENOTDIR: NO_FOLDER,
  EISDIR: IS_A_FOLDER,
  EACCES: 'no permission',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

type Content = string | Uint8Array | Iterable<string | Uint8Array>;

/** A failure to write, in a user's words. */
export function cannotWrite(path: string, error: unknown): Error {
  const reason = REASONS[String(errorField(error, 'code'))] ?? messageOf(error);
  return new Error(`cannot write ${path}: ${reason}`, { cause: error });
}

/** Finds a bad path before the work that is to be saved there. It changes nothing. */
export async function checkWritable(path: string): Promise<void> {
  if (path === '') throw new Error('cannot write a file that has no name');
  try {
    const found = await stat(path).catch((error: unknown) => {
      if (errorField(error, 'code') !== 'ENOENT') throw error;
    });
    if (found?.isDirectory()) throw new Error(IS_A_FOLDER);
    await access(found ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

async function replace(path: string, content: Content, mode: number | undefined): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await writeFile(draft, content, { flush: true, mode });
    // Some file systems, such as FAT, have no modes to keep.
    if (mode !== undefined) await chmod(draft, mode).catch(() => undefined);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw error;
  }
}

/** Writes a file in one step, so that a crash or a full disk leaves the old one whole. Errors name the file. */
export async function writeUserFile(path: string, content: Content): Promise<void> {
  await checkWritable(path);
  const old = await lstat(path).catch(() => undefined);
  const hasRoomForDraft = await access(dirname(path), constants.W_OK).then(
    () => true,
    () => false,
  );
  try {
    // A link, a pipe or a device such as /dev/stdout must be written to, not replaced.
    if (hasRoomForDraft && (old?.isFile() ?? true)) await replace(path, content, old?.mode);
    else await writeFile(path, content);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
