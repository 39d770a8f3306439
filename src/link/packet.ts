// CCSDS space packets (133.0-B), each closed by a CRC-16.

/** The application process that all our packets belong to. */
export const APID = 2;
/** The size of the primary header. */
export const HEADER_BYTES = 6;
/** The size of the CRC that ends a packet. */
export const CRC_BYTES = 2;
/** Sequence counts wrap at this. */
export const SEQUENCE_MODULUS = 0x4000;
/** The most that a packet's length field can describe, with the header. */
export const MAX_TELEMETRY_BYTES = HEADER_BYTES + 0x10000;
/** The largest command: room for a Set of the largest parameter. */
export const MAX_COMMAND_BYTES = 60 * 1024;

/** Which way a packet goes. */
export type Direction = 'command' | 'telemetry';

const UNSEGMENTED = 0xc000;
const firstWordOf = (direction: Direction): number => (direction === 'command' ? 0x1000 : 0) | APID;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

/** CRC-16/CCITT-FALSE of the first `length` bytes. Over a whole packet it comes to 0. */
export function crc16(bytes: Uint8Array, length = bytes.length): number {
  let crc = 0xffff;
  for (let i = 0; i < length; i++)
    crc = ((crc << 8) & 0xffff) ^ (CRC_TABLE[(crc >> 8) ^ (bytes[i] ?? 0)] ?? 0);
  return crc;
}

/** Builds a packet around `parts`. `finish` may fill in bytes that depend on the rest, before the CRC is taken. */
export function buildPacket(
  direction: Direction,
  sequence: number,
  parts: readonly Uint8Array[],
  finish?: (packet: Buffer) => void,
): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, HEADER_BYTES + CRC_BYTES);
  const packet = Buffer.allocUnsafe(length);
  packet.writeUInt16BE(firstWordOf(direction), 0);
  packet.writeUInt16BE(UNSEGMENTED | (sequence % SEQUENCE_MODULUS), 2);
  packet.writeUInt16BE(length - HEADER_BYTES - 1, 4);
  let at = HEADER_BYTES;
  for (const part of parts) {
    packet.set(part, at);
    at += part.length;
  }
  finish?.(packet);
  packet.writeUInt16BE(crc16(packet, at), at);
  return packet;
}

/** A packet's sequence count. */
export function sequenceOf(packet: Buffer): number {
  return packet.readUInt16BE(2) % SEQUENCE_MODULUS;
}

/** What lies between a packet's header and its CRC. */
export function dataOf(packet: Buffer): Buffer {
  return packet.subarray(HEADER_BYTES, -CRC_BYTES);
}

/**
 * Cuts a byte stream into packets. It never hunts for a header after garbage: a web page could otherwise hide a
 * command in the body of a request to a loopback port.
 */
export class PacketParser {
  readonly #direction: Direction;
  #chunks: Buffer[] = [];
  #byteCount = 0;
  #neededBytes = HEADER_BYTES;

  constructor(direction: Direction) {
    this.#direction = direction;
  }

  /** How many bytes are waiting. */
  get byteCount(): number {
    return this.#byteCount;
  }

  /** Takes more of the stream. */
  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#byteCount += chunk.length;
  }

  /** The next whole packet, if it has come. Throws at anything else, and the stream is then of no more use. */
  next(): Buffer | undefined {
    // Joining only when there is enough keeps a packet that drips in byte by byte from costing quadratic time.
    if (this.#byteCount < this.#neededBytes) return undefined;
    const [first] = this.#chunks;
    const bytes = first?.length === this.#byteCount ? first : Buffer.concat(this.#chunks);
    const length = this.#checkHeader(bytes);
    if (bytes.length < length) {
      this.#chunks = [bytes];
      this.#neededBytes = length;
      return undefined;
    }
    if (crc16(bytes, length) !== 0) throw new Error('a packet fails its CRC');
    this.#chunks = bytes.length > length ? [bytes.subarray(length)] : [];
    this.#byteCount -= length;
    this.#neededBytes = HEADER_BYTES;
    return bytes.subarray(0, length);
  }

  #checkHeader(bytes: Buffer): number {
    if (bytes.readUInt16BE(0) !== firstWordOf(this.#direction) || bytes.readUInt16BE(2) < UNSEGMENTED)
      throw new Error(`expected an unsegmented ${this.#direction} space packet with APID ${APID}`);
    const length = HEADER_BYTES + bytes.readUInt16BE(4) + 1;
    const [least, most] = [
      HEADER_BYTES + 1 + CRC_BYTES,
      this.#direction === 'command' ? MAX_COMMAND_BYTES : MAX_TELEMETRY_BYTES,
    ];
    if (length < least || length > most)
      throw new Error(`a packet has ${least} to ${most} bytes, got ${length}`);
    return length;
  }
}
