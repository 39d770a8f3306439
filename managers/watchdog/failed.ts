import type { WatchdogProto } from '../../protos/watchdog';
import { FailedDevice } from '../core/failed-device';

/** The null object for a watchdog. */
export class FailedWatchdogManager extends FailedDevice implements WatchdogProto {
  /** Does nothing, and resolves to false. */
  pet(): Promise<boolean> {
    return this.decline(false);
  }
}
