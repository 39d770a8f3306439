import { messageOf } from '../../protos/errors';
import { NackError } from '../ops/parameters';
import { Listeners } from '../ops/parameters/events';
import { Connection, type ConnectionContext } from './connection';
import { LinkError } from './link-error';
import type { Transport } from './transport';

const FIRST_RETRY_MS = 20;
const LONGEST_RETRY_MS = 500;

/** Keeps a connection to the craft, through cuts and reboots, until it is closed. */
export class Reconnector {
  /** Told true or false as the connection comes and goes. */
  readonly changes = new Listeners<boolean>();
  readonly #transport: Transport;
  readonly #context: ConnectionContext;
  readonly #reconnectMs: number;
  readonly #stop = new AbortController();
  /** Told of the end of each attempt to connect, and of closing. */
  readonly #attempts = new Listeners<undefined>();
  #connection: Connection | undefined;
  #failure: Error | undefined;
  #abandonAttempt: (() => void) | undefined;
  #running: Promise<void> | undefined;

  constructor(transport: Transport, context: ConnectionContext, reconnectMs: number) {
    this.#transport = transport;
    this.#context = context;
    this.#reconnectMs = reconnectMs;
  }

  /** The connection, if there is one now. */
  get current(): Connection | undefined {
    return this.#connection?.isOpen ? this.#connection : undefined;
  }

  /** Makes the first connection, or rejects at once: a wrong address is not worth waiting for. */
  async start(): Promise<void> {
    this.#connection = await this.#connect();
    this.#running = this.#keepConnected();
  }

  /** The connection, after waiting for one until `untilMs` if need be. */
  async connection(untilMs = this.#context.clock.now() + this.#reconnectMs): Promise<Connection> {
    const { clock, name } = this.#context;
    for (let hasWaited = false; ; hasWaited = true) {
      if (this.#isClosed()) throw this.#closedError();
      if (this.current) return this.current;
      if (hasWaited && this.#failure instanceof NackError) throw this.#failure;
      if (clock.now() >= untilMs) throw this.#failure ?? new LinkError('unreachable', `cannot reach ${name}`);
      const wake = new AbortController();
      const stopListening = this.#attempts.add(() => wake.abort());
      await clock.sleep(untilMs - clock.now(), wake.signal);
      stopListening();
    }
  }

  /** Runs `work`, and runs it again after each of these troubles. It must be safe to repeat. */
  async repeating<T>(troubles: readonly string[], work: (connection: Connection) => Promise<T>): Promise<T> {
    const { clock } = this.#context;
    for (let untilMs: number | undefined; ;) {
      const connection = this.current ?? (await this.connection(untilMs));
      try {
        return await work(connection);
      } catch (error) {
        untilMs ??= clock.now() + this.#reconnectMs;
        if (!(error instanceof LinkError && troubles.includes(error.kind)) || clock.now() >= untilMs)
          throw error;
      }
    }
  }

  /** Ends the connection for good, and resolves once no timer or socket is left. */
  async close(): Promise<void> {
    this.#stop.abort();
    this.#abandonAttempt?.();
    this.#connection?.end(this.#closedError());
    this.#attempts.emit(undefined);
    await this.#running;
  }

  #isClosed(): boolean {
    return this.#stop.signal.aborted;
  }

  #closedError(): LinkError {
    return new LinkError('closed', `the link to ${this.#context.name} has been closed`);
  }

  async #keepConnected(): Promise<void> {
    while (!this.#isClosed()) {
      await this.#connection?.ended;
      this.changes.emit(false);
      for (let waitMs = FIRST_RETRY_MS; !this.current; waitMs = Math.min(2 * waitMs, LONGEST_RETRY_MS)) {
        await this.#context.clock.sleep(waitMs, this.#stop.signal);
        if (this.#isClosed()) return;
        try {
          this.#connection = await this.#connect();
          this.#failure = undefined;
          this.changes.emit(true);
        } catch (error) {
          this.#failure = error as LinkError | NackError;
        }
        this.#attempts.emit(undefined);
      }
    }
  }

  async #connect(): Promise<Connection> {
    const { clock, timeoutMs, name } = this.#context;
    const [dialling, dialled] = [new AbortController(), new AbortController()];
    let connection: Connection | undefined;
    this.#abandonAttempt = () => {
      dialling.abort();
      connection?.end(this.#closedError());
    };
    void clock.sleep(timeoutMs, dialled.signal).then(() => {
      if (!dialled.signal.aborted) dialling.abort();
    });
    try {
      const stream = await this.#transport.connect(dialling.signal).finally(() => dialled.abort());
      connection = new Connection(stream, this.#context);
      if (this.#isClosed()) throw this.#closedError();
      await connection.greet();
      return connection;
    } catch (error) {
      connection?.end(this.#closedError());
      if (error instanceof NackError) throw error;
      const message =
        error instanceof LinkError ? error.message : `cannot reach ${name}: ${messageOf(error)}`;
      throw new LinkError('unreachable', message, { cause: error });
    }
  }
}
