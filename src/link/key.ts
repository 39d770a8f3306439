import { createSecretKey, type KeyObject } from 'node:crypto';
import { decodeText, readUserFile } from '../text-file';

const LEAST_KEY_CHARACTERS = 32;
const MAX_KEY_FILE_BYTES = 2 ** 20;

/**
 * The link's key: from `file` if one is named, or else from `FLATSAT_KEY`, or else none. A key is one line of 32
 * or more ASCII characters. It comes back as a `KeyObject`, which shows nothing when logged.
 */
export async function loadKey(file?: string, env = process.env): Promise<KeyObject | undefined> {
  if (file === undefined && !env.FLATSAT_KEY) return undefined;
  const content =
    file === undefined ? env.FLATSAT_KEY : decodeText(await readUserFile(file, MAX_KEY_FILE_BYTES));
  const key = content?.trim() ?? '';
  if (key.length >= LEAST_KEY_CHARACTERS && /^[ -~]+$/.test(key)) return createSecretKey(key, 'ascii');
  throw new Error(
    `${file ?? 'FLATSAT_KEY'}: a key is one line of ${LEAST_KEY_CHARACTERS} or more ASCII characters; ` +
      'make one with `openssl rand -hex 32`',
  );
}
