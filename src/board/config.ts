import type { Orbit } from '../../protos/orbit';
import type { Mat3, Vec3 } from '../../protos/reading';

/** One device in a board file. Any other key is an option of the chip's manager. */
export interface DeviceConfig {
  /** Such as `lsm6dsox`. */
  chip: string;
  /** A bus's name, or a mux's name and a channel, as in `mux.2`. */
  bus?: string;
  /** Default: the chip's usual address. */
  address?: number;
  /** Makes `openBoard` reject if this device does not start. Default false. */
  critical?: boolean;
  /** The name of the load switch that powers it. */
  poweredBy?: string;
  /** The chip's own options. */
  [option: string]: unknown;
}

/** The `detumble` section of a board file. */
export interface DetumbleConfig {
  /** Default `auto`. */
  law?: 'auto' | 'bang-bang' | 'bdot' | 'bdot-rate';
  /** Without a working IMU: `standby` (the default) energises nothing, and `bdot` flies on the magnetometer. */
  onImuFailure?: 'standby' | 'bdot';
  /** The coils rest below this rate. Default 0.5. */
  targetRateDegPerS?: number;
  /** The largest share of the time for which the coils may be on. Default 1. */
  maxDuty?: number;
}

/** The `power` section of a board file. The defaults suit two lithium cells in series. */
export interface PowerConfig {
  /** Power is degraded at or below this. Default 7.5. */
  degradedVolts?: number;
  /** Power is critical at or below this, which stops the coils. Default 6.6. */
  criticalVolts?: number;
  /** How far above a threshold the battery must rise to leave its state. Default 0.2. */
  hysteresisVolts?: number;
  /** Power is also degraded above this current, in either direction. Default: no limit. */
  maxCurrentMa?: number;
}

/** A parsed board file. */
export interface BoardConfig {
  /** The format's version. Default 1, the only one. */
  version?: 1;
  /** For logs and reports. */
  name?: string;
  /** Each bus by name. `i2c: 1` is `/dev/i2c-1`. A file with no I2C device may leave it out. */
  buses: Record<string, { i2c: number }>;
  /** Each device by name. */
  devices: Record<string, DeviceConfig>;
  /** On a board other than a Raspberry Pi, the label of the GPIO controller that its pins are on. */
  gpioChip?: string;
  /** The thresholds of power health. */
  power?: PowerConfig;
  /** What is known of the craft. The inertia is in kg·m²: the diagonal, or the full matrix. */
  spacecraft?: { inertia?: Vec3 | Mat3; orbit?: Orbit };
  /** With this section, `flatsat run` starts detumbling at boot. */
  detumble?: DetumbleConfig;
}

/** A board that has passed `checkBoardConfig`, with its defaults filled in. */
export interface CheckedConfig extends BoardConfig {
  name: string;
  spacecraft?: { inertia?: Mat3; orbit?: Orbit };
}

/** A board file with mistakes in it. The message has one line for each. */
export class BoardConfigError extends Error {
  /** The class's name, for logs. */
  override name = 'BoardConfigError';
}
