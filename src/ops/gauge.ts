import type { Clock } from '../../protos/clock';
import { type DeviceProto, DeviceState } from '../../protos/device';
import type { Reading } from '../../protos/reading';
import { type Invalid, invalid, isInvalid } from './parameters/declarations';

/** Whether a device can be used now. */
export const isWorking = (device: DeviceProto): boolean => device.getState() === DeviceState.Initialized;

/** Why a device that is not working is not. */
export function troubleOf(device: DeviceProto): string {
  const state = device.getState();
  if (state === DeviceState.Failed) return `${device.name} has failed: ${device.lastError?.message ?? ''}`;
  return `${device.name} is ${state === DeviceState.Disabled ? 'disabled' : 'switched off or still starting'}`;
}

/** Applies `change` to a value, and passes on the lack of one. */
export const mapValid = <T, U>(sample: T | Invalid, change: (value: T) => U): U | Invalid =>
  isInvalid(sample) ? sample : change(sample);

const MAX_AGE_MS = 3500;

/** The latest reading of one quantity, from the first of its devices that works, or why there is none. */
export class Gauge<T, Device extends DeviceProto = DeviceProto> {
  readonly #clock: Clock;
  readonly #devices: readonly Device[];
  readonly #absence: Invalid;
  readonly #read: () => Promise<Reading<T> | null> | null;
  readonly #maxAgeMs: number;
  #latest: Reading<T> | null = null;

  /** `what` completes "the board has no …". */
  constructor(
    clock: Clock,
    what: string,
    devices: readonly Device[],
    read: (device: Device) => Promise<Reading<T> | null>,
    maxAgeMs = MAX_AGE_MS,
  ) {
    this.#clock = clock;
    this.#devices = devices;
    this.#absence = invalid(`the board has no ${what}`);
    this.#read = () => {
      const { device } = this;
      return device && isWorking(device) ? read(device) : null;
    };
    this.#maxAgeMs = maxAgeMs;
  }

  /** The device in use. Undefined if the board has none. */
  get device(): Device | undefined {
    return this.#devices.find(isWorking) ?? this.#devices[0];
  }

  /** Whether the sensor works, but is at the end of its range. */
  get isSaturated(): boolean {
    const reading = this.#fresh();
    return !isInvalid(reading) && reading.saturated === true;
  }

  /** Reads the device. */
  async refresh(): Promise<void> {
    this.#latest = await this.#read();
  }

  /** The latest reading, unless it is stale or clipped, or its device has stopped working since. */
  reading(): Reading<T> | Invalid {
    return mapValid(this.#fresh(), (reading) =>
      reading.saturated ? invalid(`${this.device?.name ?? ''} is at the end of its range`) : reading,
    );
  }

  /** The value of `reading`. */
  value(): T | Invalid {
    return mapValid(this.reading(), ({ value }) => value);
  }

  #fresh(): Reading<T> | Invalid {
    const { device } = this;
    if (!device) return this.#absence;
    if (!isWorking(device)) return invalid(troubleOf(device));
    const latest = this.#latest;
    if (latest && this.#clock.now() - latest.timestamp <= this.#maxAgeMs) return latest;
    const lastError = device.lastError ? ` (last error: ${device.lastError.message})` : '';
    return invalid(`${device.name} has given no recent reading${lastError}`);
  }
}
