import { createHash, type Hash, randomInt } from 'node:crypto';
import type { Clock } from '../../protos/clock';
import { NackError } from '../ops/parameters';
import { MAX_TRANSFER_BYTES } from './wire';

const MAX_TRANSFERS = 8;
const MAX_HELD_BYTES = 2 * MAX_TRANSFER_BYTES;
// A transfer left alone this long gives way to a new one that needs its room.
const ABANDONED_MS = 10_000;
// Long enough to resume on the next pass of a low orbit.
const KEPT_MS = 2 * 3_600_000;
const HASH_SLICE_BYTES = 2 ** 18;

interface Upload {
  /** Names the destination and the content, so that the same uplink begun again resumes. */
  identity: string;
  digest: Buffer;
  hash: Hash;
  receivedBytes: number;
  store: (bytes: Uint8Array) => Promise<void>;
  outcome?: Promise<void>;
}

interface Transfer {
  bytes: Uint8Array;
  usedMs: number;
  upload?: Upload;
}

/** SHA-256 in slices, with a turn of the event loop after each so that the control loop keeps its time. */
export async function digestOf(bytes: Uint8Array): Promise<Buffer> {
  const hash = createHash('sha256');
  for (let at = 0; at < bytes.length; at += HASH_SLICE_BYTES) {
    if (at > 0) await new Promise((resolve) => setImmediate(resolve));
    hash.update(bytes.subarray(at, at + HASH_SLICE_BYTES));
  }
  return hash.digest();
}

/** Refuses a transfer that is too large. */
export function checkTransferSize(byteCount: number): void {
  if (byteCount <= MAX_TRANSFER_BYTES) return;
  throw new NackError('bad-value', `a transfer is ${MAX_TRANSFER_BYTES} bytes at most, got ${byteCount}`);
}

/** The craft's transfers under way. They belong to no connection, so they outlast a cut. */
export class TransferTable {
  readonly #clock: Clock;
  readonly #transfers = new Map<number, Transfer>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Starts an uplink to `destination`, or finds the unfinished one of the same content. */
  beginUplink(
    destination: string,
    byteCount: number,
    digest: Buffer,
    store: Upload['store'],
  ): { handle: number; receivedBytes: number } {
    checkTransferSize(byteCount);
    const identity = `${destination} ${byteCount} ${digest.toString('hex')}`;
    for (const [handle, { upload }] of this.#transfers)
      if (upload?.identity === identity && !upload.outcome)
        return { handle, receivedBytes: upload.receivedBytes };
    this.#makeRoom(byteCount);
    const upload = {
      identity,
      digest: Buffer.from(digest),
      hash: createHash('sha256'),
      receivedBytes: 0,
      store,
    };
    return { handle: this.#add(new Uint8Array(byteCount), upload), receivedBytes: 0 };
  }

  /** Takes a chunk if it is the next one, and gives how many bytes have come. So a repeat does no harm. */
  write(handle: number, offset: number, chunk: Uint8Array): number {
    const { bytes, upload } = this.#findUpload(handle);
    if (offset !== upload.receivedBytes || upload.outcome) return upload.receivedBytes;
    if (offset + chunk.length > bytes.length)
      throw new NackError('bad-transfer', 'the chunk runs past the end');
    bytes.set(chunk, offset);
    upload.hash.update(chunk);
    return (upload.receivedBytes += chunk.length);
  }

  /** Verifies an uplink and stores it, once: a repeat gets the first outcome. */
  commit(handle: number): Promise<void> {
    const { bytes, upload } = this.#findUpload(handle);
    if (upload.outcome) return upload.outcome;
    if (upload.receivedBytes < bytes.length)
      throw new NackError('bad-transfer', `only ${upload.receivedBytes} of ${bytes.length} bytes have come`);
    upload.outcome = upload.hash.digest().equals(upload.digest)
      ? upload.store(bytes)
      : Promise.reject(new NackError('bad-transfer', 'the uplink fails its SHA-256, and was not stored'));
    return upload.outcome;
  }

  /** Holds `bytes` for reading, so that a downlink is of one moment even while a logger writes. */
  beginDownlink(bytes: Uint8Array): number {
    checkTransferSize(bytes.length);
    this.#makeRoom(bytes.length);
    return this.#add(bytes);
  }

  /** Part of a downlink. */
  read(handle: number, offset: number, byteCount: number): Uint8Array {
    const { bytes, upload } = this.#find(handle);
    if (upload) throw new NackError('bad-transfer', `transfer ${handle} is an uplink`);
    return bytes.subarray(offset, offset + byteCount);
  }

  /** Forgets a transfer. */
  end(handle: number): void {
    this.#transfers.delete(handle);
  }

  /** Forgets the transfers that nobody has come back for. */
  expire(): void {
    for (const [handle, { usedMs }] of this.#transfers)
      if (this.#clock.now() - usedMs > KEPT_MS) this.end(handle);
  }

  #find(handle: number): Transfer {
    const transfer = this.#transfers.get(handle);
    if (!transfer) throw new NackError('bad-transfer', `the craft has no transfer ${handle}`);
    transfer.usedMs = this.#clock.now();
    return transfer;
  }

  #findUpload(handle: number): { bytes: Uint8Array; upload: Upload } {
    const { bytes, upload } = this.#find(handle);
    if (!upload) throw new NackError('bad-transfer', `transfer ${handle} is a downlink`);
    return { bytes, upload };
  }

  #makeRoom(byteCount: number): void {
    const oldestFirst = [...this.#transfers].sort(([, a], [, b]) => a.usedMs - b.usedMs);
    let heldBytes = oldestFirst.reduce((sum, [, { bytes }]) => sum + bytes.length, byteCount);
    for (const [handle, { bytes, usedMs }] of oldestFirst) {
      if (this.#transfers.size < MAX_TRANSFERS && heldBytes <= MAX_HELD_BYTES) return;
      if (this.#clock.now() - usedMs < ABANDONED_MS)
        throw new NackError('busy', 'too many transfers are under way');
      this.end(handle);
      heldBytes -= bytes.length;
    }
  }

  #add(bytes: Uint8Array, upload?: Upload): number {
    // Random, so that a handle from before a reboot names nothing after it.
    let handle = randomInt(2 ** 32);
    while (this.#transfers.has(handle)) handle = randomInt(2 ** 32);
    this.#transfers.set(handle, { bytes, upload, usedMs: this.#clock.now() });
    return handle;
  }
}
