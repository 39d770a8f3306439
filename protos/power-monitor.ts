import type { DeviceProto } from './device';
import type { Reading } from './reading';

/** A supply that a power monitor can measure. */
export type Rail = 'battery' | 'solar' | '5v' | '3v3';

/** A voltage and current monitor on a shunt. */
export interface PowerMonitorProto extends DeviceProto {
  /** What it measures, if that is known. */
  readonly rail: Rail | undefined;
  /** Voltage on the load's side of the shunt, in V. */
  getBusVoltage(): Promise<Reading<number> | null>;
  /** Voltage across the shunt, in V. */
  getShuntVoltage(): Promise<Reading<number> | null>;
  /** Current through the shunt, in mA. */
  getCurrent(): Promise<Reading<number> | null>;
}
