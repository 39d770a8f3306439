import { HardwareError, toHardwareError } from '../../../protos/errors';
import type { I2CBus } from '../../../protos/i2c-bus';
import type { Socket } from './socket';

/** An I2C bus of chip models. A transfer takes no simulated time. */
export class SimulatedBus implements I2CBus {
  /** Transfers so far, failed ones included. */
  transferCount = 0;
  /** Bytes written and asked for so far, without addresses. */
  byteCount = 0;
  /**
   * What is wired directly to it.
   * @internal
   */
  readonly sockets: Socket[] = [];
  /**
   * How many chips hold SDA low.
   * @internal
   */
  stuckCount = 0;

  /** As on a real bus. */
  transfer(address: number, write: Uint8Array, readLength: number): Promise<Uint8Array> {
    this.transferCount++;
    this.byteCount += write.length + readLength;
    try {
      return Promise.resolve(this.#deliver(address, write, readLength));
    } catch (error) {
      return Promise.reject(toHardwareError(error));
    }
  }

  /** Does nothing: the chips keep their state, as real ones do. */
  close(): Promise<void> {
    return Promise.resolve();
  }

  #deliver(address: number, write: Uint8Array, readLength: number): Uint8Array | Promise<Uint8Array> {
    if (this.stuckCount > 0)
      throw new HardwareError('transfer', 'the bus is stuck: something holds SDA low.');
    const listeners = listenersAt(address, this.sockets, []);
    const [only] = listeners;
    if (only === undefined) {
      const where = `0x${address.toString(16).toUpperCase()}`;
      throw new HardwareError(
        'no-answer',
        `nothing answers at ${where}. Check its power, wiring and address.`,
      );
    }
    if (listeners.length === 1) return only.transfer(write, readLength);
    // Chips at one address all take the write. The lines are open-drain, so their replies are ANDed.
    return Promise.all(listeners.map(async (socket) => socket.transfer(write, readLength))).then((replies) =>
      replies.reduce((a, b) => a.map((byte, i) => byte & (b[i] ?? 0))),
    );
  }
}

function listenersAt(address: number, segment: readonly Socket[], found: Socket[]): Socket[] {
  for (const socket of segment) {
    if (socket.address === address && socket.answers) found.push(socket);
    if (socket.channels.length === 0) continue;
    for (let mask = socket.model.connectedChannels ?? 0, channel = 0; mask !== 0; mask >>= 1, channel++) {
      if (mask & 1) listenersAt(address, socket.channels[channel] ?? [], found);
    }
  }
  return found;
}
