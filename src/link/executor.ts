import { NackError, type OpsClient, type Selection, type Span } from '../ops/parameters';
import { checkUplink } from '../ops/parameters/checks';
import { Catalog } from '../ops/parameters/dictionary';
import { TaskQueue } from '../ops/storage/task-queue';
import { decodeValues, encodeDescription, RowsCodec } from './messages';
import { digestOf, type TransferTable } from './transfer-table';
import { DIGEST_BYTES, MAX_CHUNK_BYTES, Opcode, type Reader, u32 } from './wire';

/** The body of an acknowledgement, or null for a command that gets none. */
export type Reply = readonly Uint8Array[] | null;

const spanOf = (reader: Reader): Span => [reader.u16(), reader.u16()];

/** Carries out the commands that have passed authentication. */
export class Executor {
  readonly #ops: OpsClient;
  readonly #beacon: readonly Selection[];
  readonly #transfers: TransferTable;
  /** A channel's size is known only once it is in memory, so they are read one at a time. */
  readonly #downlinks = new TaskQueue();
  readonly #rows = new RowsCodec();
  #catalog = new Catalog();
  #description: Buffer | undefined;

  constructor(ops: OpsClient, beacon: readonly Selection[], transfers: TransferTable) {
    this.#ops = ops;
    this.#beacon = beacon;
    this.#transfers = transfers;
  }

  /** Learns of whatever has been declared since the last call, and gives the craft's description. */
  async refresh(): Promise<Buffer> {
    const dictionary = await this.#ops.dictionary();
    if (this.#description && dictionary.length === this.#catalog.entries.length) return this.#description;
    this.#catalog = new Catalog(dictionary);
    return (this.#description = encodeDescription({ dictionary, beacon: this.#beacon }));
  }

  /** Reads the whole command, and only then acts on it. */
  async execute(opcode: number, reader: Reader): Promise<Reply> {
    const act = this.#parse(opcode, reader);
    reader.end();
    return act();
  }

  #parse(opcode: number, reader: Reader): () => Reply | Promise<Reply> {
    const [ops, transfers] = [this.#ops, this.#transfers];
    const bare = (work: Promise<void>): Promise<Reply> => work.then(() => []);
    switch (opcode) {
      case Opcode.ping:
        return () => [];
      case Opcode.describe: {
        const [offset, byteCount] = [reader.u32(), Math.min(reader.u16(), MAX_CHUNK_BYTES)];
        return async () => {
          const description = await this.refresh();
          return [u32(description.length), description.subarray(offset, offset + byteCount)];
        };
      }
      case Opcode.get: {
        const [info, rows] = [this.#catalog.find('parameter', reader.u16()), spanOf(reader)];
        return async () => this.#rows.encode(info, rows, await ops.read(info.name, rows));
      }
      case Opcode.set: {
        const [info, rows] = [this.#catalog.find('parameter', reader.u16()), spanOf(reader)];
        const values = decodeValues(info, reader);
        return () => bare(ops.set(info.name, values, rows));
      }
      case Opcode.invoke: {
        const info = this.#catalog.find('action', reader.u16());
        const values = info.argument ? decodeValues(info.argument, reader) : [];
        if (values.length > 1) throw new NackError('bad-packet', `${info.name} takes one argument`);
        return () => ops.invoke(info.name, values[0]).then(() => (info.acknowledged ? [] : null));
      }
      case Opcode.query: {
        const [info, index] = [this.#catalog.find('block', reader.u16()), reader.u16()];
        return async () => [u32(await ops.query(info.name, index))];
      }
      case Opcode.beginUplink: {
        const [info, index] = [this.#catalog.find('block', reader.u16()), reader.u16()];
        const [byteCount, digest] = [reader.u32(), reader.bytes(DIGEST_BYTES)];
        checkUplink(info, index, digest);
        return () => {
          const store = (bytes: Uint8Array): Promise<void> => ops.uplink(index, bytes, { block: info.name });
          const { handle, receivedBytes } = transfers.beginUplink(
            `${info.id} ${index}`,
            byteCount,
            digest,
            store,
          );
          return [u32(handle, receivedBytes)];
        };
      }
      case Opcode.writeChunk: {
        const [handle, offset, chunk] = [reader.u32(), reader.u32(), reader.bytes()];
        return () => [u32(transfers.write(handle, offset, chunk))];
      }
      case Opcode.commitUplink: {
        const handle = reader.u32();
        return () => bare(transfers.commit(handle));
      }
      case Opcode.beginDownlink: {
        const [info, index] = [this.#catalog.find('block', reader.u16()), reader.u16()];
        const rows: Span | undefined = reader.remaining > 0 ? [reader.u32(), reader.u32()] : undefined;
        return () => this.#downlinks.run(() => this.#beginDownlink(info.name, index, rows));
      }
      case Opcode.readChunk: {
        const [handle, offset, byteCount] = [reader.u32(), reader.u32(), reader.u16()];
        return () => [transfers.read(handle, offset, Math.min(byteCount, MAX_CHUNK_BYTES))];
      }
      case Opcode.endTransfer: {
        const handle = reader.u32();
        return () => {
          transfers.end(handle);
          return [];
        };
      }
      default:
        throw new NackError('bad-packet', `there is no command with opcode ${opcode}`);
    }
  }

  async #beginDownlink(block: string, index: number, rows: Span | undefined): Promise<Reply> {
    const bytes = await this.#ops.downlink(index, rows, { block });
    const handle = this.#transfers.beginDownlink(bytes);
    return [u32(handle, bytes.length), await digestOf(bytes)];
  }
}
