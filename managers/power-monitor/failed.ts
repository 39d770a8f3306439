import type { PowerMonitorProto } from '../../protos/power-monitor';
import type { Reading } from '../../protos/reading';
import { FailedDevice } from '../core/failed-device';

/** The null object for a power monitor. */
export class FailedPowerMonitorManager extends FailedDevice implements PowerMonitorProto {
  /** Always undefined. */
  readonly rail = undefined;

  /** Always null. */
  getBusVoltage(): Promise<Reading<number> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getShuntVoltage(): Promise<Reading<number> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getCurrent(): Promise<Reading<number> | null> {
    return this.decline(null);
  }
}
