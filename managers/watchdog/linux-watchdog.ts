import * as z from 'zod';
import { DeviceState } from '../../protos/device';
import type { OpenWatchdog, WatchdogFile, WatchdogProto } from '../../protos/watchdog';
import { type Chip, type DeviceOptions, optionsParser } from '../core/chip';
import { DeviceManager } from '../core/device-manager';
import { expected } from '../core/schema';

/** Options for the kernel's watchdog. */
export interface LinuxWatchdogOptions extends DeviceOptions {
  /** Opens the device, as `openLinuxWatchdog` does. */
  openWatchdog: OpenWatchdog;
  /** Default `/dev/watchdog`. */
  path?: string;
}

const PATH = expected('/dev/watchdog, or a numbered one such as /dev/watchdog1');

const parseOptions = optionsParser(() => ({
  openWatchdog: z.custom<OpenWatchdog>((value) => typeof value === 'function', expected('a function')),
}));

/**
 * The kernel's watchdog. Opening it arms it, so nothing is touched until the first `pet()`. `disable()` and `close()`
 * disarm it.
 */
export class LinuxWatchdogManager extends DeviceManager implements WatchdogProto {
  /** @internal */
  static readonly chip = {
    name: 'linux-watchdog',
    kind: 'watchdog',
    addresses: [],
    settings: {
      path: z
        .string(PATH)
        .regex(/^\/dev\/watchdog\d*$/, PATH)
        .default('/dev/watchdog'),
    },
  } as const satisfies Chip;

  readonly #open: () => Promise<WatchdogFile>;
  #file: Promise<WatchdogFile> | undefined;
  #isWanted = false;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: LinuxWatchdogOptions) {
    const parsed = parseOptions(LinuxWatchdogManager.chip, options, 'LinuxWatchdogManager');
    super(parsed);
    this.#open = async () => await parsed.openWatchdog(parsed.path);
  }

  /** {@inheritDoc WatchdogProto.pet} */
  async pet(): Promise<boolean> {
    const isTaken = await this.perform(async () => {
      this.#isWanted = true;
      await this.deadline.race((await this.#armed()).feed());
      return true;
    });
    return isTaken === true;
  }

  /** {@inheritDoc DeviceProto.disable} */
  override async disable(): Promise<void> {
    this.stop(DeviceState.Disabled);
    await this.lock.hold(async () => {
      const disarming = this.#file?.then((file) => file.close({ disarm: true }));
      this.#file = undefined;
      this.#isWanted = false;
      if (!disarming) return;
      await this.deadline.race(disarming).catch((error: unknown) => {
        const { message } = this.noteError(error);
        this.logger.error({ device: this.name }, `${this.name} may still be armed: ${message}`);
      });
    });
  }

  /**
   * One that could not be opened for a pet has recovered only once it opens.
   * @internal
   */
  protected async configure(): Promise<void> {
    if (this.#isWanted) await this.#armed();
  }

  /**
   * Any write would feed it, which only `pet()` may do.
   * @internal
   */
  protected verify(): Promise<void> {
    return Promise.resolve();
  }

  #armed(): Promise<WatchdogFile> {
    this.#file ??= this.#open().catch((error: unknown) => {
      this.#file = undefined;
      throw error;
    });
    return this.deadline.race(this.#file);
  }
}
