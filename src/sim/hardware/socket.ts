import type { Clock } from '../../../protos/clock';
import { HardwareError } from '../../../protos/errors';
import type { ChipContext, ChipModel } from './chip-model';
import type { Fault } from './faults';

const SLOW_TRANSFER_MS = 20;
const NO_BYTES = new Uint8Array(0);

/** One chip in its place on the board, with its power and the faults between it and the bus. */
export class Socket {
  /** For a mux: what is wired to each channel. */
  readonly channels: Socket[][] = [];
  /** Its I2C address, or its GPIO number. */
  readonly address: number | undefined;
  readonly model: ChipModel;
  readonly context: ChipContext;
  readonly #clock: Clock;
  #isPowered = true;
  #isSupplied = true;
  #finishHungTransfer: (() => void) | undefined;

  constructor(model: ChipModel, context: ChipContext, clock: Clock) {
    this.address = context.entry.address ?? (context.entry.gpio as number | undefined);
    this.model = model;
    this.context = context;
    this.#clock = clock;
    model.reset();
  }

  get answers(): boolean {
    const { faults } = this.context;
    return this.#isPowered && (faults.isEmpty || !(faults.has('nack') || faults.has('latch-up')));
  }

  get isEnergised(): boolean {
    return this.#isSupplied && this.model.isEnergised === true;
  }

  /** Whether the load switches that feed it are all on. */
  setSupplied(isSupplied: boolean): void {
    if (isSupplied === this.#isSupplied) return;
    this.#isSupplied = isSupplied;
    this.#update();
  }

  begin(fault: Fault): void {
    this.context.faults.add(fault);
    if (fault.kind === 'brownout') this.model.reset();
    this.#update();
  }

  end(fault: Fault): void {
    this.context.faults.remove(fault);
    this.#update();
  }

  transfer(write: Uint8Array, readLength: number): Uint8Array | Promise<Uint8Array> {
    const { faults } = this.context;
    if (faults.isEmpty) return this.#exchange(write, readLength);
    if (faults.has('hang')) {
      return new Promise((resolve) => {
        this.#finishHungTransfer ??= () => resolve(this.#exchange(write, readLength));
      });
    }
    if (!faults.has('slow')) return this.#corrupt(write, readLength);
    return this.#clock.sleep(SLOW_TRANSFER_MS).then(() => this.#corrupt(write, readLength));
  }

  #update(): void {
    const { faults } = this.context;
    // A pin is the computer's, and works whether or not the circuit on it has power.
    const isOnPin = this.context.entry.gpio !== undefined;
    const isPowered = (this.#isSupplied || isOnPin) && !faults.has('unplug') && !faults.has('absent');
    if (!isPowered) faults.removeKind('latch-up');
    if (isPowered !== this.#isPowered) this.model.reset();
    this.#isPowered = isPowered;
    this.model.onFaultChange?.();
    if (faults.has('hang')) return;
    this.#finishHungTransfer?.();
    this.#finishHungTransfer = undefined;
  }

  #exchange(write: Uint8Array, readLength: number): Uint8Array {
    if (!this.#isPowered) return new Uint8Array(readLength).fill(0xff);
    if (write.length > 0) this.model.write(write);
    const bytes = readLength > 0 ? this.model.read(readLength) : NO_BYTES;
    this.model.stop?.();
    return bytes;
  }

  #corrupt(write: Uint8Array, readLength: number): Uint8Array {
    const { faults, random } = this.context;
    if (faults.strikes('flaky')) {
      // An error can come after the chip has taken the bytes.
      if (random.below(2) === 0) this.#exchange(write, readLength);
      throw new HardwareError('transfer', 'the transfer failed. Check the wiring and the pull-ups.');
    }
    const flip = (bytes: Uint8Array): Uint8Array => {
      const index = random.below(bytes.length);
      return bytes.map((byte, i) => (i === index ? byte ^ (1 << random.below(8)) : byte));
    };
    const hasFlip = faults.strikes('bitflip');
    const bytes = this.#exchange(hasFlip && readLength === 0 ? flip(write) : write, readLength);
    if (faults.has('zeros')) return bytes.fill(0x00);
    if (faults.has('ones')) return bytes.fill(0xff);
    return hasFlip ? flip(bytes) : bytes;
  }
}
