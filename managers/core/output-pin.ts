import { HardwareError } from '../../protos/errors';
import type { Gpio, Pin } from '../../protos/pin';
import type { DeviceOptions } from './chip';
import { type Deadline, DeadlineError } from './deadline';
import { flag, whole } from './schema';

/** What every manager of a device on a pin accepts. */
export interface PinDeviceOptions extends DeviceOptions {
  /** Where pins come from, such as `new LinuxGpio()`. */
  pins: Gpio;
  /** The header's GPIO number, such as 17. It is not the pin's position on the header. */
  gpio: number;
  /** Whether a low level asserts it. Default false. */
  activeLow?: boolean;
}

/** @internal */
export const pinSettings = {
  gpio: whole(0, 511, 'a GPIO number, such as 17 for GPIO17'),
  activeLow: flag().default(false),
};

/** Linux can take two seconds to grant access to a pin that is new to it. */
const DEADLINES_TO_OPEN = 10;

/**
 * One output, claimed when it is first set. Everything here has a deadline, and rejects on trouble.
 * @internal
 */
export class OutputPin {
  readonly #options: Required<Pick<PinDeviceOptions, 'pins' | 'gpio' | 'activeLow'>>;
  readonly #deadline: Deadline;
  #opening: Promise<Pin> | undefined;
  #pin: Pin | undefined;

  constructor(options: PinDeviceOptions & { activeLow: boolean }, deadline: Deadline) {
    this.#options = options;
    this.#deadline = deadline;
  }

  async write(asserted: boolean): Promise<void> {
    const pin = this.#pin ?? (await this.#open(asserted));
    await this.#deadline.race(pin.write(asserted));
  }

  async read(): Promise<boolean> {
    if (!this.#pin) throw new HardwareError('bus-unavailable', `GPIO${this.#options.gpio} is not open.`);
    return await this.#deadline.race(this.#pin.read());
  }

  async expect(asserted: boolean): Promise<void> {
    if ((await this.read()) !== asserted) throw this.stuck(!asserted);
  }

  stuck(asserted: boolean): HardwareError {
    const level = asserted === this.#options.activeLow ? 'low' : 'high';
    return new HardwareError(
      'reset',
      `GPIO${this.#options.gpio} reads ${level} against its setting. ` +
        'Check it for a short, and that no other program is using it.',
    );
  }

  /** For a process that is exiting, and so cannot wait. */
  releaseNow(): void {
    this.#pin?.write(false).catch(() => undefined);
  }

  /** Lets go, and leaves the level as it is. Never rejects. */
  async close(): Promise<void> {
    const [wasOpen, closing] = [this.#pin !== undefined, this.#opening?.then((pin) => pin.close())];
    this.#pin = this.#opening = undefined;
    if (closing && wasOpen) await this.#deadline.race(closing).catch(() => undefined);
    else closing?.catch(() => undefined);
  }

  async #open(asserted: boolean): Promise<Pin> {
    const { pins, gpio, activeLow } = this.#options;
    const opening = (this.#opening ??= pins.openOutput(gpio, { activeLow, asserted }));
    for (let waits = 1; ; waits++) {
      try {
        return (this.#pin = await this.#deadline.race(opening));
      } catch (error) {
        if (!(error instanceof DeadlineError)) this.#opening = undefined;
        if (!(error instanceof DeadlineError) || waits === DEADLINES_TO_OPEN) throw error;
      }
    }
  }
}
