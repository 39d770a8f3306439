import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { errorField, messageOf } from '../protos/errors';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'no permission to read it',
};

/** Reads a user's file or pipe, and refuses one over `maxBytes` without reading it all. Errors name the file. */
export async function readUserFile(path: string, maxBytes: number): Promise<Buffer> {
  try {
    const tooLarge = new Error(`larger than the limit of ${maxBytes / 2 ** 20} MiB`);
    if ((await stat(path)).size > maxBytes) throw tooLarge;
    const chunks: Buffer[] = [];
    let byteCount = 0;
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>) {
      if ((byteCount += chunk.length) > maxBytes) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const reason = REASONS[String(errorField(error, 'code'))] ?? messageOf(error);
    throw new Error(`${path}: ${reason}`, { cause: error });
  }
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. Line ends become `\n`. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a mark, UTF-16 shows in the zero byte of an ASCII first character.
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = isLittleEndian ? 'utf-16le' : isBigEndian ? 'utf-16be' : 'utf-8';
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  return text.replace(/^\uFEFF+/, '').replace(/\r*\n|\r/g, '\n');
}
