import { HardwareError, toHardwareError } from '../../protos/errors';
import type { I2CBus } from '../../protos/i2c-bus';
import type { Deadline } from './deadline';

/** A bus on which every transfer has a deadline. */
export interface Port {
  /** As `I2CBus.transfer`. Each of `before` goes first, as a write of its own. */
  transfer(
    address: number,
    write: Uint8Array,
    readLength: number,
    before?: readonly Uint8Array[],
  ): Promise<Uint8Array>;
}

/** A mux's channel. Its deadlines are the mux's, so waiting behind a hung neighbour does not count as hanging. */
export class Channel implements Port, I2CBus {
  constructor(readonly transfer: Port['transfer']) {}

  close(): Promise<void> {
    return Promise.resolve();
  }
}

class DirectPort implements Port {
  readonly #bus: I2CBus;
  readonly #deadline: Deadline;

  constructor(bus: I2CBus, deadline: Deadline) {
    this.#bus = bus;
    this.#deadline = deadline;
  }

  transfer(
    address: number,
    write: Uint8Array,
    readLength: number,
    before?: readonly Uint8Array[],
  ): Promise<Uint8Array> {
    if (before) return this.#transferAfter(before, address, write, readLength);
    try {
      return this.#deadline.race(this.#bus.transfer(address, write, readLength));
    } catch (error) {
      // A user's bus may throw where it should reject, which would skip a caller's clean-up.
      return Promise.reject(toHardwareError(error));
    }
  }

  async #transferAfter(
    before: readonly Uint8Array[],
    address: number,
    write: Uint8Array,
    readLength: number,
  ): Promise<Uint8Array> {
    for (const bytes of before) await this.transfer(address, bytes, 0);
    return await this.transfer(address, write, readLength);
  }
}

export function portOn(bus: I2CBus, deadline: Deadline): Port {
  return bus instanceof Channel ? bus : new DirectPort(bus, deadline);
}

export function requireLength(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length === length) return bytes;
  throw new HardwareError('transfer', `asked for ${length} bytes and got ${bytes.length}.`);
}
