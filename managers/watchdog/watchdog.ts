import type { WatchdogProto } from '../../protos/watchdog';
import { type Chip, parsePinOptions } from '../core/chip';
import { DeviceManager } from '../core/device-manager';
import { OutputPin, type PinDeviceOptions, pinSettings } from '../core/output-pin';

const PULSE_MS = 10;

/** A watchdog circuit that wants pulses on a pin. Software cannot disarm one: use its jumper on the bench. */
export class WatchdogManager extends DeviceManager implements WatchdogProto {
  /** @internal */
  static readonly chip = {
    name: 'watchdog',
    kind: 'watchdog',
    addresses: [],
    settings: pinSettings,
  } as const satisfies Chip;

  readonly #pin: OutputPin;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: PinDeviceOptions) {
    const parsed = parsePinOptions(WatchdogManager.chip, options, 'WatchdogManager');
    super(parsed);
    this.#pin = new OutputPin(parsed, this.deadline);
  }

  /** {@inheritDoc WatchdogProto.pet} */
  async pet(): Promise<boolean> {
    const isTaken = await this.perform(async () => {
      await this.#pin.write(true);
      await this.clock.sleep(PULSE_MS);
      await this.#pin.expect(true);
      await this.#pin.write(false);
      return true;
    });
    return isTaken === true;
  }

  /** {@inheritDoc DeviceProto.close} */
  override async close(): Promise<void> {
    await this.disable();
    await this.#pin.close();
    await super.close();
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#pin.close();
    await this.#pin.write(false);
  }

  /**
   * The write ends a pulse that an error cut short.
   * @internal
   */
  protected async verify(): Promise<void> {
    await this.#pin.write(false);
    await this.#pin.expect(false);
  }
}
