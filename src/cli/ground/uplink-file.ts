import { extname } from 'node:path';
import { MAX_TRANSFER_BYTES } from '../../link/wire';
import { decodeText, readUserFile } from '../../text-file';

/** How an uplink file holds its bytes. */
export type UplinkFormat = 'binary' | 'hex';

const FORMAT_OF_EXTENSION: Readonly<Record<string, UplinkFormat>> = { '.bin': 'binary', '.hex': 'hex' };
const SNIFFED_BYTES = 4096;
const WORD = /[^\s,;]+/g;

/** The text without comments, `0x`, or the Ctrl-Z that some Windows tools end a file with. */
const hexBodyOf = (text: string): string => text.replace(/(#|\/\/).*|\b0x(?=[\da-f])|\cZ\s*$/gi, '');

const isHexWord = (word: string): boolean => word.length % 2 === 0 && !/[^\da-f]/i.test(word);

/** Most of the words or nearly all of the characters will do: hex with a typo must be refused, not sent as binary. */
function looksLikeHex(bytes: Buffer): boolean {
  const words = hexBodyOf(decodeText(bytes.subarray(0, SNIFFED_BYTES))).match(WORD) ?? [];
  const characters = words.join('');
  const digitCount = characters.replace(/[^\da-f]/gi, '').length;
  return 2 * words.filter(isHexWord).length > words.length || digitCount > 0.8 * characters.length;
}

function parseHex(path: string, text: string): Buffer {
  const body = hexBodyOf(text);
  const bytes = Buffer.alloc(body.length >> 1);
  let byteCount = 0;
  for (const { 0: word, index } of body.matchAll(WORD)) {
    if (!isHexWord(word)) {
      const line = body.slice(0, index).split('\n').length;
      const problem = `${JSON.stringify(word.slice(0, 24))} is not pairs of hex digits`;
      throw new Error(`${path}, line ${line}: ${problem}; to send the file as it is, add --format binary`);
    }
    byteCount += bytes.write(word, byteCount, 'hex');
  }
  return bytes.subarray(0, byteCount);
}

/** Reads a binary file, or hex text with any spacing, commas, `0x` and `#` comments. */
export async function readUplinkFile(
  path: string,
  chosen?: UplinkFormat,
): Promise<{ bytes: Uint8Array; format: UplinkFormat }> {
  const content = await readUserFile(path, MAX_TRANSFER_BYTES);
  const format =
    chosen ?? FORMAT_OF_EXTENSION[extname(path).toLowerCase()] ?? (looksLikeHex(content) ? 'hex' : 'binary');
  const bytes = format === 'hex' ? parseHex(path, decodeText(content)) : content;
  // An uplink replaces the channel, so an empty one would wipe it.
  if (bytes.length === 0) throw new Error(`${path}: there are no bytes in it to send`);
  return { bytes, format };
}
