import { HardwareError } from '../../protos/errors';
import type { I2CBus } from '../../protos/i2c-bus';
import { loadAddon } from './addon';
import { type AddonBus, AddonCalls } from './i2c-calls';
import { explainI2cError } from './i2c-errors';
import { Turnstile } from './turnstile';

export { listI2cBuses } from './i2c-errors';

interface I2cBusPackage {
  openSync(busNumber: number): { promisifiedBus(): AddonBus };
}

// Managers give up after 250 ms. A write sent later than that could energise a coil that is believed off.
const MAX_WAIT_MS = 200;
const MAX_WAITING = 256;
/** The kernel's limit for one message. */
const MAX_TRANSFER_BYTES = 8192;

function requireWhole(name: string, value: number, max: number): void {
  if (!Number.isInteger(value) || value < 0 || value > max)
    throw new RangeError(`${name} must be a whole number from 0 to ${max}, not ${value}`);
}

/**
 * An I2C bus of this machine, through the i2c-bus package. Nothing is loaded or opened before the first transfer,
 * and a bus that is missing now works once it appears.
 */
export class LinuxI2CBus implements I2CBus {
  // Overlapping calls leak descriptors, and four stalled ones would starve all of Node's file I/O.
  private readonly turnstile = new Turnstile(MAX_WAIT_MS, MAX_WAITING);
  private readonly connections = new Map<number, AddonCalls>();
  private closing: Promise<void> | undefined;
  private isReleased = false;
  private addressInUse: number | undefined;

  /** @param busNumber - 1 for `/dev/i2c-1`, the bus on a Raspberry Pi's header. */
  constructor(private readonly busNumber: number) {
    requireWhole('busNumber', busNumber, 2 ** 20 - 1);
  }

  /**
   * Writes, then reads after a repeated start; with neither, probes the address. To do both, write one byte and read
   * at most 32. Transfers run in order, and one that has waited 200 ms for its turn is dropped unsent.
   * Trouble with the bus rejects with a `HardwareError` that says what to do.
   */
  async transfer(address: number, write: Uint8Array, readLength: number): Promise<Uint8Array> {
    requireWhole('address', address, 0x7f);
    requireWhole('write.length', write.length, MAX_TRANSFER_BYTES);
    requireWhole('readLength', readLength, MAX_TRANSFER_BYTES);
    if (this.closing)
      throw new HardwareError('bus-unavailable', `/dev/i2c-${this.busNumber} has been closed.`);
    // A copy, since the caller may reuse its array while this waits.
    const bytes = Buffer.from(write);
    if (!this.turnstile.tryEnter() && !(await this.turnstile.wait())) {
      throw new HardwareError(
        'timeout',
        `/dev/i2c-${this.busNumber} is held up by earlier transfers, so this one was not sent. ` +
          'If it keeps happening, look for a chip that holds SDA or SCL low.',
      );
    }
    this.addressInUse = address;
    try {
      const connection = this.connections.get(address) ?? (await this.connect(address));
      return await connection.transfer(bytes, readLength);
    } catch (error) {
      // i2c-bus keeps a descriptor whose address the kernel refused. A retry on it would go to 0x00, the general
      // call, which can reset every chip. Starting afresh also picks up an adapter that was plugged in again.
      this.disconnect(address);
      throw explainI2cError(error, this.busNumber, address);
    } finally {
      this.addressInUse = undefined;
      if (this.isReleased) this.disconnect(address);
      this.turnstile.leave();
    }
  }

  /** Lets transfers already asked for finish, but does not wait for a stalled one. It is safe to call twice. */
  close(): Promise<void> {
    return (this.closing ??= this.release());
  }

  private async release(): Promise<void> {
    if (!this.turnstile.tryEnter()) await this.turnstile.wait();
    this.isReleased = true;
    // A stalled call closes its own descriptor when it ends: until then the number must not be given out again.
    for (const address of this.connections.keys())
      if (address !== this.addressInUse) this.disconnect(address);
  }

  private async connect(address: number): Promise<AddonCalls> {
    const addon = loadAddon('i2c-bus') as I2cBusPackage;
    // Asking what the adapter can do opens a descriptor for address 0x00, which must not be kept.
    const query = addon.openSync(this.busNumber).promisifiedBus();
    const abilities = await query.i2cFuncs().finally(() => query.bus().closeSync());
    const connection = new AddonCalls(addon.openSync(this.busNumber).promisifiedBus(), address, abilities);
    this.connections.set(address, connection);
    return connection;
  }

  private disconnect(address: number): void {
    const connection = this.connections.get(address);
    this.connections.delete(address);
    connection?.close();
  }
}
