import type { KeyObject } from 'node:crypto';
import type { Clock } from '../../protos/clock';
import { systemClock } from '../../protos/system-clock';
import type {
  Dictionary,
  OnBoardEvent,
  OpsClient,
  ParameterInfo,
  RawValue,
  RowReading,
  Span,
  TransferOptions,
} from '../ops/parameters';
import {
  checkArgument,
  checkIndex,
  checkRows,
  checkSet,
  isSpanWithin,
  rawValuesOf,
} from '../ops/parameters/checks';
import { Listeners } from '../ops/parameters/events';
import { NackError } from '../ops/parameters/nack';
import type { Beacon } from './connection';
import { GroundTransfers } from './ground-transfers';
import { LinkError } from './link-error';
import { type CraftDescription, encodeValues } from './messages';
import { Reconnector } from './reconnector';
import { type LinkAddress, transportOf } from './tcp';
import { MAX_CHUNK_BYTES, Opcode, u16 } from './wire';

/** How to reach a craft. */
export interface ConnectLinkOptions extends LinkAddress {
  /** From `loadKey`. It is used if the craft asks for signed commands. */
  key?: KeyObject;
  /** How long to wait for an answer. Default 10,000. */
  timeoutMs?: number;
  /** How long a command waits for a lost craft to come back. Default 45,000, which covers a reboot. */
  reconnectMs?: number;
  /** How much of a transfer goes in one packet. Lower it for a slow radio. Default and most: 32,768. */
  chunkBytes?: number;
  /** Times all of these. Default: real time. */
  clock?: Clock;
}

/**
 * Operates a craft over the link, and reconnects by itself until closed. Trouble with the link rejects with a
 * `LinkError`. Reads and transfers carry on after a cut; a Set or an Invoke is never sent twice.
 */
export interface LinkClient extends OpsClient {
  /** Whether the craft can be reached now. */
  readonly isConnected: boolean;
  /** The running image's dictionary and the contents of its beacon. */
  describe(): Promise<CraftDescription>;
  /** Calls `listener` for each beacon, and gives the function that stops it. */
  onBeacon(listener: (beacon: Beacon) => void): () => void;
  /** Calls `listener` when the connection goes or comes back, and gives the function that stops it. */
  onConnection(listener: (isConnected: boolean) => void): () => void;
  /** Ends the connection for good. Until then the client keeps the process alive. */
  close(): Promise<void>;
}

class Client implements LinkClient {
  readonly #events = new Listeners<OnBoardEvent>();
  readonly #beacons = new Listeners<Beacon>();
  readonly #link: Reconnector;
  readonly #transfers: GroundTransfers;

  constructor(options: ConnectLinkOptions) {
    const {
      key,
      timeoutMs = 10_000,
      reconnectMs = 45_000,
      chunkBytes = MAX_CHUNK_BYTES,
      clock = systemClock,
    } = options;
    if (!(timeoutMs > 0)) throw new RangeError(`timeoutMs: expected more than 0, got ${timeoutMs}`);
    if (!(reconnectMs >= 0)) throw new RangeError(`reconnectMs: expected 0 or more, got ${reconnectMs}`);
    if (!isSpanWithin([chunkBytes, chunkBytes], [1, MAX_CHUNK_BYTES]))
      throw new RangeError(`chunkBytes: expected 1 to ${MAX_CHUNK_BYTES}, got ${chunkBytes}`);
    const transport = transportOf(options);
    const onEvent = (event: OnBoardEvent): void => this.#events.emit(event);
    const onBeacon = (beacon: Beacon): void => this.#beacons.emit(beacon);
    const context = { name: transport.name, clock, key, timeoutMs, chunkBytes, onEvent, onBeacon };
    this.#link = new Reconnector(transport, context, reconnectMs);
    this.#transfers = new GroundTransfers(this.#link, chunkBytes);
  }

  get isConnected(): boolean {
    return this.#link.current !== undefined;
  }

  start(): Promise<void> {
    return this.#link.start();
  }

  get(name: string, rows: Span): Promise<RawValue[]>;
  get(name: string, rows?: Span): Promise<RawValue | RawValue[]>;
  async get(name: string, rows?: Span): Promise<RawValue | RawValue[]> {
    return rawValuesOf(...(await this.#read(name, rows)), rows);
  }

  async read(name: string, rows?: Span): Promise<RowReading[]> {
    return (await this.#read(name, rows))[1];
  }

  async set(name: string, given: RawValue | readonly RawValue[], rows?: Span): Promise<void> {
    const connection = this.#link.current ?? (await this.#link.connection());
    const info = connection.catalog.find('parameter', name);
    const { values, firstRow } = checkSet(info, given, rows);
    await connection.request(
      Opcode.set,
      u16(info.id, firstRow, firstRow + values.length - 1),
      encodeValues(info, values),
    );
  }

  async invoke(name: string, argument?: RawValue): Promise<void> {
    const connection = this.#link.current ?? (await this.#link.connection());
    const info = connection.catalog.find('action', name);
    const checked = checkArgument(info, argument);
    const body: Uint8Array[] = [u16(info.id)];
    if (info.argument && checked !== undefined) body.push(encodeValues(info.argument, [checked]));
    // Silence will count as success, so first make sure that the craft is there.
    if (!info.acknowledged) await connection.request(Opcode.ping);
    try {
      await connection.request(Opcode.invoke, ...body);
    } catch (error) {
      // Waiting for the craft to hang up keeps the next command from reaching the image that is on its way out.
      const isSilence =
        error instanceof LinkError && error.kind !== 'closed' && !(error.cause instanceof NackError);
      if (info.acknowledged || !isSilence) throw error;
    }
  }

  query(name: string, index: number): Promise<number> {
    return this.#link.repeating(['lost'], async (connection) => {
      const info = connection.catalog.find('block', name);
      checkIndex(info, index);
      return (await connection.request(Opcode.query, u16(info.id, index))).u32();
    });
  }

  uplink(index: number, bytes: Uint8Array, options: TransferOptions = {}): Promise<void> {
    return this.#transfers.uplink(index, bytes, options);
  }

  downlink(index: number, rows?: Span, options: TransferOptions = {}): Promise<Uint8Array> {
    return this.#transfers.downlink(index, rows, options);
  }

  async describe(): Promise<CraftDescription> {
    return (await this.#link.connection()).description;
  }

  async dictionary(): Promise<Dictionary> {
    return (await this.describe()).dictionary;
  }

  onEvent(listener: (event: OnBoardEvent) => void): () => void {
    return this.#events.add(listener);
  }

  onBeacon(listener: (beacon: Beacon) => void): () => void {
    return this.#beacons.add(listener);
  }

  onConnection(listener: (isConnected: boolean) => void): () => void {
    return this.#link.changes.add(listener);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #read(name: string, rows: Span | undefined): Promise<[ParameterInfo, RowReading[]]> {
    return this.#link.repeating(['lost'], async (connection) => {
      const info = connection.catalog.find('parameter', name);
      const reply = await connection.request(
        Opcode.get,
        u16(info.id, ...checkRows(info.name, info.rows, rows)),
      );
      return [info, connection.rows.decode(info, reply)];
    });
  }
}

/** Connects to a craft. Rejects at once if it is not there, or if the key is missing or wrong. */
export async function connectLink(options: ConnectLinkOptions = {}): Promise<LinkClient> {
  const client = new Client(options);
  await client.start();
  return client;
}
