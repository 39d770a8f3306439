import type TypedEmitter from 'typed-emitter';
import type { HardwareError } from './errors';

/** Whether a device can be used. */
export enum DeviceState {
  /** Not started yet, or switched off. */
  Unknown = 0,
  /** Working. */
  Initialized = 1,
  /** Not working; `lastError` says why. `init()` may bring it back. */
  Failed = 2,
  /** Taken out of use by `disable()` or `close()`, until the next `init()`. */
  Disabled = 3,
}

/** What a device emits. A listener that throws is logged, and affects nothing else. */
export type DeviceEvents = {
  /** Once for each change of state. */
  stateChange: (state: DeviceState, previous: DeviceState) => void;
  /** Once each time that the device becomes Failed. */
  fault: (error: HardwareError) => void;
};

/** Totals over a device's life. */
export interface DeviceCounters {
  /** Attempts that went wrong, including those that a retry mended. */
  errors: number;
  /** Times that it became Failed. */
  failures: number;
  /** Times that it came back from Failed. */
  recoveries: number;
}

/** What every device offers. Each method is safe to call in every state. */
export interface DeviceProto extends TypedEmitter<DeviceEvents> {
  /** Its name in the board file, or else its chip's. */
  readonly name: string;
  /** The most recent trouble, or null if there has been none. It stays after a recovery. */
  readonly lastError: HardwareError | null;
  /** Totals of errors, failures and recoveries. */
  readonly counters: Readonly<DeviceCounters>;
  /** Identifies, resets and configures the chip. Rejects with a `HardwareInitializationError`. */
  init(): Promise<void>;
  /** Whether the device can be used now. */
  getState(): DeviceState;
  /** Takes the device out of use until the next `init()`. An actuator is turned off. */
  disable(): Promise<void>;
  /** Disables the device and ends all its background work. The bus stays open. */
  close(): Promise<void>;
}
