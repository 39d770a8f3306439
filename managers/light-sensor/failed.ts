import type { LightSensorProto } from '../../protos/light-sensor';
import type { Reading } from '../../protos/reading';
import { FailedDevice } from '../core/failed-device';

/** The null object for a light sensor. */
export class FailedLightSensorManager extends FailedDevice implements LightSensorProto {
  /** Always undefined. */
  readonly face = undefined;

  /** Always null. */
  getLight(): Promise<Reading<number> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getLux(): Promise<Reading<number> | null> {
    return this.decline(null);
  }
}
