import type { KeyObject } from 'node:crypto';
import type { Duplex } from 'node:stream';
import type { Clock } from '../../protos/clock';
import { messageOf } from '../../protos/errors';
import { Layout, NackError, type OnBoardEvent, type RowReading } from '../ops/parameters';
import { Catalog } from '../ops/parameters/dictionary';
import { buildSignedCommand, CHALLENGE_BYTES, type Signer } from './authentication';
import { LinkError } from './link-error';
import {
  type CraftDescription,
  decodeDescription,
  decodeEvent,
  decodeNack,
  MAX_DESCRIPTION_BYTES,
  RowsCodec,
} from './messages';
import { buildPacket, dataOf, PacketParser, SEQUENCE_MODULUS } from './packet';
import { NO_SEQUENCE, Opcode, Reader, SIGNED, Telemetry, u16, u32, u8, WIRE_VERSION } from './wire';

/** A housekeeping beacon: one reading for each row of each of its parameters. */
export type Beacon = (RowReading & { name: string })[];

/** What a connection needs from its client. */
export interface ConnectionContext {
  /** Where the craft is, for messages. */
  name: string;
  clock: Clock;
  key: KeyObject | undefined;
  timeoutMs: number;
  chunkBytes: number;
  onEvent: (event: OnBoardEvent) => void;
  onBeacon: (beacon: Beacon) => void;
}

interface Waiter {
  sentMs: number;
  resolve: (reply: Reader) => void;
  reject: (error: Error) => void;
}

/** The ground's end of one connection, and so of one boot of the craft. Once it has ended it stays so. */
export class Connection {
  /** The running image's description. Empty until `greet` has finished. */
  description: CraftDescription = { dictionary: [], beacon: [] };
  /** That description's dictionary. */
  catalog = new Catalog();
  /** Decodes the replies to Get. */
  readonly rows = new RowsCodec();
  /** Resolves when the connection has ended. */
  readonly ended: Promise<void>;
  readonly #stream: Duplex;
  readonly #context: ConnectionContext;
  readonly #parser = new PacketParser('telemetry');
  /** By sequence count, oldest first. */
  readonly #waiters = new Map<number, Waiter>();
  readonly #stop = new AbortController();
  #endReason: Error | undefined;
  #signer: Signer | undefined;
  #beaconLayout: Layout | undefined;
  #sequence = 0;
  #heardMs: number;

  constructor(stream: Duplex, context: ConnectionContext) {
    this.#stream = stream;
    this.#context = context;
    this.#heardMs = context.clock.now();
    const lost = (cause?: unknown): void =>
      this.end(new LinkError('lost', `the connection to ${context.name} ended before its answer`, { cause }));
    stream.on('error', lost).on('end', lost).on('close', lost);
    stream.on('data', (chunk: Buffer) => this.#receive(chunk));
    this.ended = this.#watch();
  }

  /** Whether commands can still be sent. */
  get isOpen(): boolean {
    return this.#endReason === undefined;
  }

  /** Learns the craft's challenge, and then its description. */
  async greet(): Promise<void> {
    const { name, key, chunkBytes } = this.#context;
    const hello = await this.request(Opcode.hello);
    const version = hello.u8();
    if (version !== WIRE_VERSION)
      throw new Error(`it speaks version ${version} of the link, and this release speaks ${WIRE_VERSION}`);
    if (hello.u8()) {
      if (!key)
        throw new NackError('not-authenticated', `${name} needs its key: give a key file or FLATSAT_KEY`);
      this.#signer = { key, challenge: hello.bytes(CHALLENGE_BYTES), counter: hello.u64() };
    }
    const chunks: Buffer[] = [];
    for (let offset = 0, totalBytes = 1; offset < totalBytes;) {
      const reply = await this.request(Opcode.describe, u32(offset), u16(chunkBytes));
      totalBytes = reply.u32();
      if (totalBytes > MAX_DESCRIPTION_BYTES || reply.remaining === 0)
        throw new Error('its dictionary is damaged');
      offset += reply.remaining;
      chunks.push(reply.bytes());
    }
    this.description = decodeDescription(Buffer.concat(chunks));
    this.catalog = new Catalog(this.description.dictionary);
    this.#beaconLayout = new Layout(this.description.dictionary, this.description.beacon);
  }

  /** Sends a command, and gives the body of its acknowledgement. */
  request(opcode: number, ...body: Uint8Array[]): Promise<Reader> {
    return new Promise((resolve, reject) => {
      if (this.#endReason) throw this.#endReason;
      const sequence = this.#sequence;
      if (this.#waiters.has(sequence))
        throw new NackError('busy', 'too many commands are awaiting an answer');
      const packet = this.#signer
        ? buildSignedCommand(this.#signer, sequence, [u8(opcode | SIGNED), ...body])
        : buildPacket('command', sequence, [u8(opcode), ...body]);
      this.#sequence = (sequence + 1) % SEQUENCE_MODULUS;
      this.#waiters.set(sequence, { sentMs: this.#context.clock.now(), resolve, reject });
      this.#stream.write(packet);
    });
  }

  /** Ends the connection, and rejects every unanswered command with `reason`. */
  end(reason: Error): void {
    this.#endReason ??= reason;
    this.#stream.destroy();
    this.#stop.abort();
    for (const { reject } of this.#waiters.values()) reject(this.#endReason);
    this.#waiters.clear();
  }

  /** One timer serves every command's timeout. It also probes a silent craft, which may have lost power. */
  async #watch(): Promise<void> {
    const { clock, timeoutMs, name } = this.#context;
    while (this.isOpen) {
      const [oldest] = this.#waiters.values();
      const remainingMs = (oldest?.sentMs ?? this.#heardMs) + timeoutMs - clock.now();
      if (remainingMs > 0) await clock.sleep(remainingMs, this.#stop.signal);
      else if (oldest) this.end(new LinkError('timeout', `${name} gave no answer in ${timeoutMs / 1000} s`));
      else this.request(Opcode.ping).catch(() => undefined);
    }
  }

  #receive(chunk: Buffer): void {
    this.#heardMs = this.#context.clock.now();
    this.#parser.push(chunk);
    try {
      for (let packet = this.#parser.next(); packet; packet = this.#parser.next())
        this.#dispatch(new Reader(dataOf(packet)));
    } catch (error) {
      const message = `${this.#context.name} sent something that is not flatsat telemetry: ${messageOf(error)}`;
      this.end(new LinkError('lost', message, { cause: error }));
    }
  }

  #dispatch(reader: Reader): void {
    const kind = reader.u8();
    if (kind === Telemetry.event) this.#context.onEvent(decodeEvent(reader));
    if (kind === Telemetry.beacon && this.#beaconLayout)
      this.#context.onBeacon(this.#beaconLayout.decode(reader.bytes()));
    if (kind !== Telemetry.ack && kind !== Telemetry.nack) return;
    const sequence = reader.u16();
    const waiter = this.#waiters.get(sequence);
    if (kind === Telemetry.ack) {
      reader.u8();
      waiter?.resolve(reader);
    } else if (sequence === NO_SEQUENCE) {
      // Not a refusal of the commands under way: some of them may have been carried out.
      const cause = decodeNack(reader);
      this.end(
        new LinkError('lost', `${this.#context.name} ended the connection: ${cause.message}`, { cause }),
      );
    } else waiter?.reject(decodeNack(reader));
    this.#waiters.delete(sequence);
  }
}
