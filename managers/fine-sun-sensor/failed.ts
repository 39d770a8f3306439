import type { FineSunSensorProto, SunInView, SunNotInView } from '../../protos/fine-sun-sensor';
import type { Reading, Vec3 } from '../../protos/reading';
import { FailedDevice } from '../core/failed-device';

/** The null object for a fine sun sensor. */
export class FailedFineSunSensorManager extends FailedDevice implements FineSunSensorProto {
  /** The zero vector. */
  readonly face: Vec3 = [0, 0, 0];
  /** Always 0. */
  readonly communicationErrorCount = 0;

  /** Always null. */
  getSun(): Promise<Reading<SunInView | SunNotInView> | null> {
    return this.decline(null);
  }
}
