import type { Duplex } from 'node:stream';

/**
 * Carries the link's packets as streams of bytes: TCP, a serial line or a radio modem. The link destroys a stream
 * that has lost its place, and the transport then supplies a new one.
 */
export interface Transport {
  /** Where it leads, for messages. */
  readonly name: string;
  /** Whether only programs on this computer can reach it. Any other transport is served only with a key. */
  isLocal(): Promise<boolean>;
  /** On the craft: hands each new stream to `accept`, until closed. */
  listen(accept: (stream: Duplex) => void): Promise<TransportListener>;
  /** On the ground: opens a stream to the craft, and gives up when `signal` aborts. */
  connect(signal: AbortSignal): Promise<Duplex>;
}

/** A transport that is taking streams. */
export interface TransportListener {
  /** The port, where there is such a thing. */
  readonly port?: number;
  /** Stops taking streams at once. */
  close(): void | Promise<void>;
}
