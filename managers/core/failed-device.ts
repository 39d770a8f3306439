import type { Clock } from '../../protos/clock';
import { type DeviceCounters, type DeviceEvents, type DeviceProto, DeviceState } from '../../protos/device';
import { type HardwareError, HardwareInitializationError, toHardwareError } from '../../protos/errors';
import type { Logger } from '../../protos/logger';
import { systemClock } from '../../protos/system-clock';
import { type DeviceOptions, deviceOptionsShape } from './chip';
import { DeviceManager } from './device-manager';
import { guardLogger } from './logging';
import { SafeEmitter } from './safe-emitter';
import { fields, parseOptions } from './schema';

const WARNING_INTERVAL_MS = 60_000;

/** The base of every null object: a stand-in that is always Failed, and whose readings are null. */
export abstract class FailedDevice extends SafeEmitter<DeviceEvents> implements DeviceProto {
  /** {@inheritDoc DeviceProto.counters} */
  readonly counters: Readonly<DeviceCounters> = Object.freeze({ errors: 0, failures: 1, recoveries: 0 });
  readonly #options: DeviceOptions;
  #name: string;
  #clock: Clock;
  #logger: Logger;
  #lastError: HardwareError;
  #warnedAtMs = -Infinity;

  /** Takes options, or just a logger as PySquared does. `initOrFallback` fills in whatever is left out. */
  constructor(options: DeviceOptions | Logger = {}) {
    super(undefined);
    const given = 'warn' in options ? { logger: options } : options;
    this.#options = parseOptions(new.target.name, fields(deviceOptionsShape), given);
    this.#name = this.#options.name ?? new.target.name.replace(/^Failed|Manager$/g, '');
    this.#clock = this.#options.clock ?? systemClock;
    this.#logger = guardLogger(this.#options.logger);
    this.#lastError = new HardwareInitializationError('no-answer', `${this.#name} is not available.`);
  }

  /** {@inheritDoc DeviceProto.name} */
  get name(): string {
    return this.#name;
  }

  /** Why the real device did not start, when this came from `initOrFallback`. */
  get lastError(): HardwareError {
    return this.#lastError;
  }

  /** Always Failed. */
  getState(): DeviceState {
    return DeviceState.Failed;
  }

  /** Always rejects. */
  init(): Promise<void> {
    return Promise.reject(this.#lastError);
  }

  /** Does nothing. */
  disable(): Promise<void> {
    return Promise.resolve();
  }

  /** Does nothing. */
  close(): Promise<void> {
    return Promise.resolve();
  }

  /** @internal */
  standInFor(device: DeviceProto, error: unknown): void {
    this.#lastError = toHardwareError(error);
    this.#name = this.#options.name ?? device.name;
    if (!(device instanceof DeviceManager)) return;
    this.#clock = this.#options.clock ?? device.clock;
    if (!this.#options.logger) this.#logger = device.logger;
  }

  /**
   * Warns, at most once a minute, and gives `result`.
   * @internal
   */
  protected decline<T>(result: T): Promise<T> {
    if (this.#clock.now() - this.#warnedAtMs >= WARNING_INTERVAL_MS) {
      this.#warnedAtMs = this.#clock.now();
      this.#logger.warn({ device: this.name }, `${this.name} was called, but it has failed`);
    }
    return Promise.resolve(result);
  }
}

/** The base of an actuator's null object. It drives nothing, so it is always off. */
export abstract class FailedActuator extends FailedDevice {
  /** Always false. */
  readonly mayBeEnergised = false;

  /** Resolves to false: no hardware confirms it. */
  override off(): Promise<boolean>;
  /** Removes a listener. */
  override off<E extends keyof DeviceEvents>(event: E, listener: DeviceEvents[E]): this;
  override off<E extends keyof DeviceEvents>(event?: E, listener?: DeviceEvents[E]): Promise<boolean> | this {
    return typeof event === 'string' && listener ? super.off(event, listener) : Promise.resolve(false);
  }
}

/** Whether `device` is a null object. A real manager that has failed is not one: ask its `getState()`. */
export function isFailedDevice(device: unknown): device is FailedDevice {
  return device instanceof FailedDevice;
}

/** Starts `device` and gives it back. If it does not start, gives the null object that `fallback` makes. */
export async function initOrFallback<Device extends DeviceProto, Fallback extends DeviceProto>(
  device: Device,
  fallback: (error: HardwareError) => Fallback,
): Promise<Device | Fallback> {
  if (typeof fallback !== 'function') {
    throw new TypeError('initOrFallback: fallback must be a function, such as () => new FailedIMUManager()');
  }
  try {
    await device.init();
    return device;
  } catch (error) {
    const standIn = fallback(toHardwareError(error));
    if (isFailedDevice(standIn)) standIn.standInFor(device, error);
    return standIn;
  }
}
