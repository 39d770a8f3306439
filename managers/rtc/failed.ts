import type { Reading } from '../../protos/reading';
import type { RTCProto } from '../../protos/rtc';
import { FailedDevice } from '../core/failed-device';

/** The null object for a real-time clock. */
export class FailedRTCManager extends FailedDevice implements RTCProto {
  /** Sets nothing, and resolves to false. */
  readonly setTime: RTCProto['setTime'] = () => this.decline(false);

  /** Always null. */
  getTime(): Promise<Reading<Date> | null> {
    return this.decline(null);
  }

  /** Always null. */
  getPowerLost(): Promise<Reading<boolean> | null> {
    return this.decline(null);
  }
}
