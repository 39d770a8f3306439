// The ground's half of a transfer. Every step is safe to repeat, so a cut costs one chunk.
import { type BlockInfo, NackError, type Span, type TransferOptions } from '../ops/parameters';
import { checkIndex, checkRows, checkUplink } from '../ops/parameters/checks';
import { CHANNEL_CONTENT } from '../ops/parameters/client';
import type { Reconnector } from './reconnector';
import { checkTransferSize, digestOf } from './transfer-table';
import { DIGEST_BYTES, Opcode, type Reader, u16, u32 } from './wire';

// The craft forgets its transfers when it reboots.
const MAX_FRESH_STARTS = 3;

/** Moves blocks of bytes over a link that may be cut at any moment. */
export class GroundTransfers {
  readonly #link: Reconnector;
  readonly #chunkBytes: number;

  constructor(link: Reconnector, chunkBytes: number) {
    this.#link = link;
    this.#chunkBytes = chunkBytes;
  }

  /** Sends whatever part of `bytes` the craft does not have yet, and has it verified and stored. */
  async uplink(index: number, bytes: Uint8Array, options: TransferOptions): Promise<void> {
    const block = await this.#findBlock(options);
    checkUplink(block, index, bytes);
    checkTransferSize(bytes.length);
    const digest = await digestOf(bytes);
    await this.#transfer(
      [Opcode.beginUplink, u16(block.id, index), u32(bytes.length), digest],
      async (handle, begun) => {
        for (let offset = begun.u32(); offset < bytes.length;) {
          options.onProgress?.(offset, bytes.length);
          const chunk = bytes.subarray(offset, offset + this.#chunkBytes);
          const receivedBytes = (await this.#step(Opcode.writeChunk, u32(handle, offset), chunk)).u32();
          if (receivedBytes === offset) throw new NackError('bad-transfer', 'the craft took none of a chunk');
          offset = receivedBytes;
        }
        await this.#step(Opcode.commitUplink, u32(handle));
        options.onProgress?.(bytes.length, bytes.length);
      },
    );
  }

  /** Fetches rows as they were at one moment, and verifies them. */
  async downlink(index: number, rows: Span | undefined, options: TransferOptions): Promise<Uint8Array> {
    const block = await this.#findBlock(options);
    checkIndex(block, index);
    const span = rows === undefined ? [] : checkRows(`${block.name}[${index}]`, [0, 0xffffffff], rows);
    return this.#transfer(
      [Opcode.beginDownlink, u16(block.id, index), u32(...span)],
      async (handle, begun) => {
        const [byteCount, digest] = [begun.u32(), begun.bytes(DIGEST_BYTES)];
        checkTransferSize(byteCount);
        const bytes = new Uint8Array(byteCount);
        for (let offset = 0; offset < byteCount;) {
          options.onProgress?.(offset, byteCount);
          const chunk = (
            await this.#step(Opcode.readChunk, u32(handle, offset), u16(this.#chunkBytes))
          ).bytes();
          if (chunk.length === 0 || offset + chunk.length > byteCount)
            throw new NackError('bad-transfer', 'the craft sent a chunk of the wrong size');
          bytes.set(chunk, offset);
          offset += chunk.length;
        }
        if (!(await digestOf(bytes)).equals(digest))
          throw new NackError('bad-transfer', 'the downlink fails its SHA-256');
        options.onProgress?.(byteCount, byteCount);
        return bytes;
      },
    );
  }

  async #findBlock({ block = CHANNEL_CONTENT }: TransferOptions): Promise<BlockInfo> {
    return (await this.#link.connection()).catalog.find('block', block);
  }

  #step(opcode: number, ...body: Uint8Array[]): Promise<Reader> {
    return this.#link.repeating(['lost', 'timeout'], (connection) => connection.request(opcode, ...body));
  }

  async #transfer<T>(
    begin: [opcode: number, ...body: Uint8Array[]],
    move: (handle: number, begun: Reader) => Promise<T>,
  ): Promise<T> {
    for (let start = 1; ; start++) {
      const begun = await this.#step(...begin);
      const handle = begun.u32();
      // If this is lost, the craft forgets the transfer in its own time.
      const release = async (): Promise<unknown> =>
        this.#link.current?.request(Opcode.endTransfer, u32(handle)).catch(() => undefined);
      try {
        const result = await move(handle, begun);
        await release();
        return result;
      } catch (error) {
        // After anything but a refusal the craft keeps what it has, for a later try to resume from.
        if (!(error instanceof NackError)) throw error;
        await release();
        if (error.code !== 'bad-transfer' || start === MAX_FRESH_STARTS) throw error;
      }
    }
  }
}
