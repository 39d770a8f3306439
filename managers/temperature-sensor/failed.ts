import type { Reading } from '../../protos/reading';
import type { TemperatureSensorProto } from '../../protos/temperature-sensor';
import { FailedDevice } from '../core/failed-device';

/** The null object for a thermometer. */
export class FailedTemperatureSensorManager extends FailedDevice implements TemperatureSensorProto {
  /** Always null. */
  getTemperature(): Promise<Reading<number> | null> {
    return this.decline(null);
  }
}
