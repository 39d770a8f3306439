import { HardwareError, toHardwareError } from '../../../protos/errors';
import type { I2CBus } from '../../../protos/i2c-bus';
import type { Gpio, Pin } from '../../../protos/pin';
import type { ChipContext, ChipModel } from './chip-model';

/**
 * Pins as a bus: the address is the GPIO number, and one byte is the electrical level. So the faults that can come
 * between a manager and a chip can come between a manager and a pin.
 */
export class SimulatedGpio implements Gpio {
  constructor(readonly lines: I2CBus) {}

  async openOutput(
    gpio: number,
    { activeLow, asserted }: { activeLow: boolean; asserted: boolean },
  ): Promise<Pin> {
    let isOpen = true;
    const use = async (write: number[], readLength: number): Promise<Uint8Array> => {
      if (!isOpen) throw new HardwareError('bus-unavailable', `GPIO${gpio} has been closed.`);
      return await this.lines.transfer(gpio, Uint8Array.from(write), readLength).catch((cause: unknown) => {
        throw new HardwareError(toHardwareError(cause).kind, `GPIO${gpio} cannot be used.`, { cause });
      });
    };
    const pin: Pin = {
      write: async (level) => {
        await use([level === activeLow ? 0 : 1], 0);
      },
      read: async () => ((await use([], 1))[0] !== 0) !== activeLow,
      close: () => {
        isOpen = false;
        return Promise.resolve();
      },
    };
    await pin.write(asserted);
    return pin;
  }
}

/** A circuit on one pin. Until the pin is driven, a resistor holds it released. */
export class PinModel implements ChipModel {
  #isDrivenOn = false;

  constructor(protected readonly context: ChipContext) {}

  get isAsserted(): boolean {
    const { faults } = this.context;
    return faults.has('stuck-on') || (this.#isDrivenOn && !faults.has('stuck-off'));
  }

  reset(): void {
    this.#isDrivenOn = false;
  }

  write(bytes: Uint8Array): void {
    this.#isDrivenOn = (bytes[0] !== 0) !== this.context.entry.activeLow;
    this.onLevel();
  }

  read(length: number): Uint8Array {
    return new Uint8Array(length).fill(this.isAsserted === this.context.entry.activeLow ? 0 : 1);
  }

  onFaultChange(): void {
    this.onLevel();
  }

  /** The level may have changed. */
  protected onLevel(): void {
    // A circuit that is only ever asked for its level has nothing to do.
  }
}
