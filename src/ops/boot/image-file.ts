// docs/boot-images.md gives the layout.
import { crc32 } from 'node:zlib';

/** The largest image. A MiB of source costs the flight process about 13 MB of its 80, as it loads. */
export const MAX_IMAGE_BYTES = 2 ** 20;

const MAGIC = 'FSIM';
const FORMAT = 1;
const AT = { format: 4, version: 8, indexLength: 12, index: 16 } as const;
const CRC_BYTES = 4;

/** A flight program, as it is uploaded and stored. */
export interface Image {
  /** What `Version.version` reads. */
  version: number;
  /** The path of the module to load. Null is the stock program, which is whatever package is installed. */
  main: string | null;
  /** By relative path, with `/` between folders. */
  files: ReadonlyMap<string, Uint8Array>;
}

/** It names no file, so it outlasts an upgrade or a move of the package. */
export const stockImage = (): Image => ({ version: 0, main: null, files: new Map() });

/** Whether a path stays inside the folder that it is joined to, on any system. */
const staysInside = (path: string): boolean =>
  path.split('/').every((part) => !/^[. ]*$|[\\:\p{Cc}]/u.test(part));

function isFileList(value: unknown): value is [string, number][] {
  const isEntry = (entry: unknown): boolean =>
    Array.isArray(entry) && typeof entry[0] === 'string' && Number.isInteger(entry[1]) && entry[1] >= 0;
  return Array.isArray(value) && value.every(isEntry);
}

function parseIndex(text: string): { main: string | null; sizes: [string, number][] } {
  try {
    const { main, files } = JSON.parse(text) as Record<string, unknown>;
    if (isFileList(files) && (main === null || typeof main === 'string')) return { main, sizes: files };
  } catch {
    // Refused below.
  }
  throw new Error('its list of files cannot be read');
}

/** The bytes of an image file. */
export function encodeImage({ version, main, files }: Image): Uint8Array {
  const sizes = [...files].map(([path, content]) => [path, content.length]);
  const index = Buffer.from(JSON.stringify({ main, files: sizes }));
  const bytes = Buffer.concat([Buffer.alloc(AT.index), index, ...files.values(), Buffer.alloc(CRC_BYTES)]);
  bytes.write(MAGIC);
  bytes.writeUInt32BE(FORMAT, AT.format);
  bytes.writeUInt32BE(version, AT.version);
  bytes.writeUInt32BE(index.length, AT.indexLength);
  bytes.writeUInt32BE(crc32(bytes.subarray(0, -CRC_BYTES)), bytes.length - CRC_BYTES);
  return bytes;
}

/** Checks an image file and opens it. What it throws completes "The image is not valid:". */
export function decodeImage(content: Uint8Array): Image & { crc: number } {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (bytes.length > MAX_IMAGE_BYTES) throw new Error(`it is larger than ${MAX_IMAGE_BYTES / 2 ** 20} MiB`);
  if (bytes.length < AT.index + CRC_BYTES || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw new Error('it was not made by `flatsat image build`');
  const end = bytes.length - CRC_BYTES;
  const crc = bytes.readUInt32BE(end);
  if (crc !== crc32(bytes.subarray(0, end))) throw new Error('it fails its CRC');
  const format = bytes.readUInt32BE(AT.format);
  if (format !== FORMAT) throw new Error(`it has format ${format}, and this release knows only ${FORMAT}`);

  let at = AT.index + bytes.readUInt32BE(AT.indexLength);
  const { main, sizes } = parseIndex(bytes.toString('utf8', AT.index, Math.min(at, end)));
  const files = new Map(sizes.map(([path, size]) => [path, bytes.subarray(at, (at += size))]));
  const stray = [...files.keys()].find((path) => !staysInside(path));
  if (stray !== undefined) throw new Error(`the path ${JSON.stringify(stray)} could lead outside its slot`);
  if (at !== end || files.size !== sizes.length || (main !== null && !files.has(main)))
    throw new Error('its content does not match its list of files');
  return { version: bytes.readUInt32BE(AT.version), main, files, crc };
}
