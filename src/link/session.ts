import type { Duplex } from 'node:stream';
import type { Clock } from '../../protos/clock';
import { messageOf } from '../../protos/errors';
import { NackError } from '../ops/parameters';
import { type Authenticator, SIGNATURE_BYTES, type Signer } from './authentication';
import type { Executor, Reply } from './executor';
import { encodeNack } from './messages';
import { buildPacket, dataOf, PacketParser, SEQUENCE_MODULUS, sequenceOf } from './packet';
import { NO_SEQUENCE, Opcode, Reader, SIGNED, Telemetry, u16, u64, u8, WIRE_VERSION } from './wire';

// More than one, so that a slow transfer cannot hold up a command to make the craft safe.
const MAX_COMMANDS_AT_ONCE = 8;
const MAX_UNSENT_BYTES = 2 ** 20;
const MAX_STALL_MS = 30_000;
const MAX_STRANGER_MS = 10_000;
const MAX_STRANGER_REFUSALS = 8;

/** What all of a server's sessions share. */
export interface SessionContext {
  clock: Clock;
  executor: Executor;
  /** Absent when the link has no key. */
  authenticator: Authenticator | undefined;
  /** Told why a client was dropped or failed authentication. */
  complain: (reason: string) => void;
}

/** The craft's end of one connection. It bounds what that client can cost. */
export class Session {
  /** True until the client has sent a command that passes authentication. */
  isStranger = true;
  readonly #stream: Duplex;
  readonly #context: SessionContext;
  readonly #parser = new PacketParser('command');
  readonly #openedMs: number;
  readonly #signer: Signer | undefined;
  #sequence = 0;
  #runningCount = 0;
  #refusalCount = 0;
  #turnIsQueued = false;
  #takenCount = 0;
  #takenCountAtPatrol = 0;
  #flowingMs: number;

  constructor(stream: Duplex, context: SessionContext) {
    this.#stream = stream;
    this.#context = context;
    this.#openedMs = this.#flowingMs = context.clock.now();
    this.#signer = context.authenticator?.newSigner();
    stream.on('error', () => stream.destroy());
    stream.on('drain', this.#takeCommand);
    stream.on('data', (chunk: Buffer) => {
      this.#parser.push(chunk);
      this.#takeCommand();
    });
  }

  /** Sends a beacon or an event, unless the client has yet to show the key. */
  broadcast(parts: readonly Uint8Array[]): void {
    if (!(this.#signer && this.isStranger)) this.#send(parts);
  }

  /** Drops a client that has stalled, or has not shown the key in time. Called about once a second. */
  patrol(): void {
    const nowMs = this.#context.clock.now();
    const isIdle = this.#parser.byteCount === 0 && !this.#stream.writableNeedDrain;
    if (isIdle || this.#takenCount !== this.#takenCountAtPatrol) this.#flowingMs = nowMs;
    this.#takenCountAtPatrol = this.#takenCount;
    if (nowMs - this.#flowingMs > MAX_STALL_MS)
      this.drop(new NackError('bad-packet', 'the connection has stalled'));
    else if (this.#signer && this.isStranger && nowMs - this.#openedMs > MAX_STRANGER_MS)
      this.drop(new NackError('not-authenticated', 'no signed command came in time'));
  }

  /** Ends the connection, and tells the client why if it can still be told. */
  drop(reason?: NackError): void {
    if (this.#stream.destroyed) return;
    if (reason) {
      this.#context.complain(reason.message);
      this.#stream.write(buildPacket('telemetry', this.#sequence, encodeNack(NO_SEQUENCE, reason)));
    }
    this.#stream.destroy();
  }

  /** Takes one command for each turn of the event loop, so that a flood cannot keep the control loop waiting. */
  readonly #takeCommand = (): void => {
    const stream = this.#stream;
    if (stream.destroyed) return;
    if (this.#turnIsQueued || this.#runningCount >= MAX_COMMANDS_AT_ONCE || stream.writableNeedDrain) {
      stream.pause();
      return;
    }
    let packet: Buffer | undefined;
    try {
      packet = this.#parser.next();
    } catch (error) {
      this.drop(new NackError('bad-packet', messageOf(error)));
      return;
    }
    if (!packet) {
      if (stream.isPaused()) stream.resume();
      return;
    }
    this.#takenCount++;
    if (this.#parser.byteCount > 0 || stream.isPaused()) {
      this.#turnIsQueued = true;
      setImmediate(this.#takeNextTurn);
    }
    void this.#answer(packet);
  };

  readonly #takeNextTurn = (): void => {
    this.#turnIsQueued = false;
    this.#takeCommand();
  };

  async #answer(packet: Buffer): Promise<void> {
    const sequence = sequenceOf(packet);
    const data = dataOf(packet);
    const opcode = data.readUInt8(0) & ~SIGNED;
    this.#runningCount++;
    try {
      const reply =
        data[0] === Opcode.hello
          ? this.#hello()
          : await this.#context.executor.execute(opcode, new Reader(this.#admit(packet, data)));
      if (reply) this.#send([u8(Telemetry.ack), u16(sequence), u8(opcode), ...reply]);
    } catch (error) {
      const refusal = error instanceof NackError ? error : new NackError('failed', messageOf(error));
      this.#send(encodeNack(sequence, refusal));
      if (this.isStranger && ++this.#refusalCount >= MAX_STRANGER_REFUSALS) this.drop();
    }
    if (this.#runningCount-- === MAX_COMMANDS_AT_ONCE) this.#takeCommand();
  }

  #hello(): Reply {
    const signer = this.#signer;
    return signer ? [u8(WIRE_VERSION, 1), signer.challenge, u64(signer.counter)] : [u8(WIRE_VERSION, 0)];
  }

  /** The command's body, if it may be carried out. */
  #admit(packet: Buffer, data: Buffer): Buffer {
    const isSigned = data.readUInt8(0) >= SIGNED;
    try {
      if (this.#signer && isSigned) this.#context.authenticator?.verify(this.#signer, packet);
      else if (this.#signer)
        throw new NackError('not-authenticated', 'this craft takes only signed commands');
      else if (isSigned)
        throw new NackError('not-authenticated', 'this craft has no key to check a signature with');
    } catch (error) {
      this.#context.complain(messageOf(error));
      throw error;
    }
    this.isStranger = false;
    return data.subarray(1, isSigned ? -SIGNATURE_BYTES : undefined);
  }

  #send(parts: readonly Uint8Array[]): void {
    if (!this.#stream.writable) return;
    if (this.#stream.writableLength > MAX_UNSENT_BYTES) {
      this.drop(new NackError('busy', 'the client is not reading its telemetry'));
      return;
    }
    this.#stream.write(buildPacket('telemetry', this.#sequence, parts));
    this.#sequence = (this.#sequence + 1) % SEQUENCE_MODULUS;
  }
}
