import type { DeviceProto } from './device';
import type { Reading } from './reading';

/** A voltage and current monitor on a shunt. */
export interface PowerMonitorProto extends DeviceProto {
  /** Voltage on the load's side of the shunt, in V. */
  getBusVoltage(): Promise<Reading<number> | null>;
  /** Voltage across the shunt, in V. */
  getShuntVoltage(): Promise<Reading<number> | null>;
  /** Current through the shunt, in mA. */
  getCurrent(): Promise<Reading<number> | null>;
}
