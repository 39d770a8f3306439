// The numbers and field types of the wire format. docs/link.md describes it.
import { type NackCode, NackError } from '../ops/parameters';

/** The version of the wire format, which the reply to `hello` carries. */
export const WIRE_VERSION = 1;

/** The first byte of a command. */
export const Opcode = Object.freeze({
  hello: 0,
  ping: 1,
  describe: 2,
  get: 3,
  set: 4,
  invoke: 5,
  query: 6,
  beginUplink: 7,
  writeChunk: 8,
  commitUplink: 9,
  beginDownlink: 10,
  readChunk: 11,
  endTransfer: 12,
});

/** Added to the opcode of a command that ends in a counter and a tag. */
export const SIGNED = 0x80;

/** The first byte of a telemetry packet. */
export const Telemetry = Object.freeze({ ack: 1, nack: 2, beacon: 3, event: 4 });

/** The number that stands for each cause of refusal. */
export const NACK_NUMBERS: Readonly<Record<NackCode, number>> = Object.freeze({
  failed: 0,
  'unknown-name': 1,
  'bad-rows': 2,
  'bad-value': 3,
  'read-only': 4,
  'invalid-data': 5,
  'not-allowed': 6,
  'bad-packet': 7,
  'not-authenticated': 8,
  replayed: 9,
  busy: 10,
  'bad-transfer': 11,
});

/** Stands for the sequence count in a refusal of the whole connection. */
export const NO_SEQUENCE = 0xffff;

/** The most that one uplink or downlink may move. */
export const MAX_TRANSFER_BYTES = 64 * 2 ** 20;

/** The most that one packet of a transfer carries. */
export const MAX_CHUNK_BYTES = 32_768;

/** The size of a SHA-256 digest, and so of an HMAC tag. */
export const DIGEST_BYTES = 32;

const MAX_TEXT_BYTES = 1000;

function unsigned(size: number, values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(size * values.length);
  values.forEach((value, i) => bytes.writeUIntBE(value, i * size, size));
  return bytes;
}

/** Fields of one byte each. */
export const u8 = (...values: number[]): Buffer => unsigned(1, values);
/** Fields of two bytes each. */
export const u16 = (...values: number[]): Buffer => unsigned(2, values);
/** Fields of four bytes each. */
export const u32 = (...values: number[]): Buffer => unsigned(4, values);

/** A field of eight bytes. */
export function u64(value: bigint): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigUInt64BE(value);
  return bytes;
}

/** UTF-8, cut to 1,000 bytes at most and ended by a zero byte. */
export function text(words: string): Buffer {
  const bytes = Buffer.alloc(MAX_TEXT_BYTES + 1);
  return bytes.subarray(0, bytes.write(words.replaceAll('\0', ' '), 0, MAX_TEXT_BYTES) + 1);
}

/** Reads a packet's fields in turn, and refuses one that is too short or too long. */
export class Reader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.#bytes.length - this.#at;
  }

  /** One byte. */
  u8(): number {
    return this.#bytes.readUInt8(this.#take(1));
  }

  /** Two bytes. */
  u16(): number {
    return this.#bytes.readUInt16BE(this.#take(2));
  }

  /** Four bytes. */
  u32(): number {
    return this.#bytes.readUInt32BE(this.#take(4));
  }

  /** Eight bytes. */
  u64(): bigint {
    return this.#bytes.readBigUInt64BE(this.#take(8));
  }

  /** Some bytes, or all that are left. They are not copied. */
  bytes(count = this.remaining): Buffer {
    return this.#bytes.subarray(this.#take(count), this.#at);
  }

  /** Text up to its zero byte. */
  text(): string {
    const end = this.#bytes.indexOf(0, this.#at);
    const count = end < 0 ? Infinity : end + 1 - this.#at;
    return this.#bytes.toString('utf8', this.#take(count), end);
  }

  /** Refuses a packet that has more in it. */
  end(): void {
    if (this.remaining > 0)
      throw new NackError('bad-packet', `the packet has ${this.remaining} bytes too many`);
  }

  #take(count: number): number {
    if (count > this.remaining) throw new NackError('bad-packet', 'the packet ends too soon');
    this.#at += count;
    return this.#at - count;
  }
}
