import { DeviceState } from '../../protos/device';
import type { LoadSwitchProto } from '../../protos/load-switch';
import type { Reading } from '../../protos/reading';
import { type Chip, parsePinOptions } from '../core/chip';
import { reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import { Lock } from '../core/lock';
import { OutputPin, type PinDeviceOptions, pinSettings } from '../core/output-pin';
import { between, flag, whole } from '../core/schema';

/** Options for a load switch. */
export interface LoadSwitchOptions extends PinDeviceOptions {
  /** Whether `init()` first switches it on. Default false. */
  startsOn?: boolean;
  /** Its row in `platform.EPS.expectedSwitchStates`, from 0 to 9. */
  row?: number;
  /** How long its load needs to boot, and to discharge in `resetLoad()`. Default 100. */
  settleMs?: number;
}

/**
 * How a board follows a switch.
 * @internal
 */
export interface SwitchWatcher {
  /** Awaited before the pin is written. */
  willSwitch(isOn: boolean): Promise<void>;
  /** After every read-back that is as it should be. */
  didConfirm(isOn: boolean): void;
}

/** A load switch on a pin. Disabling or closing the manager leaves the load as it is. */
export class LoadSwitchManager extends DeviceManager implements LoadSwitchProto {
  /** @internal */
  static readonly chip = {
    name: 'load-switch',
    kind: 'loadSwitch',
    addresses: [],
    settings: {
      ...pinSettings,
      startsOn: flag().default(false),
      row: whole(0, 9).optional(),
      settleMs: between(1, 10_000, 'ms').default(100),
    },
  } as const satisfies Chip;

  /** {@inheritDoc LoadSwitchProto.row} */
  readonly row: number | undefined;
  /** @internal */
  readonly settleMs: number;
  /** @internal */
  watcher: SwitchWatcher | undefined;

  readonly #pin: OutputPin;
  /** Held over a whole command, which may pause. */
  readonly #commands = new Lock();
  #isEnabled: boolean;
  /** What the pin should show. It differs from `#isEnabled` during a reset. */
  #level: boolean;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: LoadSwitchOptions) {
    const parsed = parsePinOptions(LoadSwitchManager.chip, options, 'LoadSwitchManager');
    super(parsed);
    this.row = parsed.row;
    this.settleMs = parsed.settleMs;
    this.#pin = new OutputPin(parsed, this.deadline);
    this.#isEnabled = this.#level = parsed.startsOn;
  }

  /** {@inheritDoc LoadSwitchProto.isEnabled} */
  get isEnabled(): boolean {
    return this.#isEnabled;
  }

  /** {@inheritDoc LoadSwitchProto.getLoadState} */
  getLoadState(): Promise<Reading<boolean> | null> {
    return this.perform(async () => reading(await this.#pin.read(), this.clock.now()));
  }

  /** {@inheritDoc LoadSwitchProto.enableLoad} */
  enableLoad(): Promise<boolean> {
    return this.#commands.hold(async () => {
      const isConfirmed = await this.#switch(true);
      // A refused command must not take effect later.
      this.#level = this.#isEnabled ||= isConfirmed;
      return isConfirmed;
    });
  }

  /** {@inheritDoc LoadSwitchProto.disableLoad} */
  disableLoad(): Promise<boolean> {
    return this.#commands.hold(async () => {
      this.#isEnabled = false;
      const isConfirmed = await this.#switch(false);
      this.#level = false;
      return isConfirmed;
    });
  }

  /** {@inheritDoc LoadSwitchProto.resetLoad} */
  resetLoad(): Promise<boolean> {
    return this.#commands.hold(async () => {
      const wasCut = await this.#switch(false);
      if (wasCut) await this.clock.sleep(this.settleMs);
      const isRestored = !this.#isEnabled || (await this.#switch(true));
      this.#level = this.#isEnabled;
      return wasCut && isRestored;
    });
  }

  /** {@inheritDoc DeviceProto.close} */
  override async close(): Promise<void> {
    // A reset under way finishes first, or it would leave the load off.
    await this.#commands.hold(() => this.disable());
    await this.#pin.close();
    await super.close();
  }

  /**
   * Switches off in any state, and never on first. It is the last way to stop an actuator.
   * @internal
   */
  cut(): Promise<boolean> {
    return this.#commands.hold(async () => {
      this.#isEnabled = false;
      await this.watcher?.willSwitch(false);
      return await this.lock
        .hold(() => this.#write(false))
        .catch((error: unknown) => {
          this.noteError(error);
          return false;
        });
    });
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#pin.close();
    if (this.#level) await this.watcher?.willSwitch(true);
    await this.#pin.write(this.#level);
  }

  /** @internal */
  protected async verify(): Promise<void> {
    const level = this.#level;
    await this.#pin.expect(level);
    this.watcher?.didConfirm(level);
  }

  async #switch(isOn: boolean): Promise<boolean> {
    if (this.getState() !== DeviceState.Initialized) return false;
    await this.watcher?.willSwitch(isOn);
    // Not `perform`, whose check of the old level would stand in the way of a second try.
    return await this.lock.hold(async () => {
      for (let attempt = 0; attempt < 2 && this.getState() === DeviceState.Initialized; attempt++) {
        try {
          return await this.#write(isOn);
        } catch (error) {
          if (this.noteError(error).kind === 'timeout') break;
        }
      }
      return false;
    });
  }

  async #write(isOn: boolean): Promise<true> {
    this.#level = isOn;
    await this.#pin.write(isOn);
    await this.verify();
    this.noteSuccess();
    return true;
  }
}
