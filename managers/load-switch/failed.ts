import type { LoadSwitchProto } from '../../protos/load-switch';
import type { Reading } from '../../protos/reading';
import { FailedDevice } from '../core/failed-device';

/** The null object for a load switch. */
export class FailedLoadSwitchManager extends FailedDevice implements LoadSwitchProto {
  /** Always undefined. */
  readonly row = undefined;
  /** Always false. */
  readonly isEnabled = false;

  /** Always null. */
  getLoadState(): Promise<Reading<boolean> | null> {
    return this.decline(null);
  }

  /** Does nothing, and resolves to false. */
  enableLoad(): Promise<boolean> {
    return this.decline(false);
  }

  /** Does nothing, and resolves to false. */
  disableLoad(): Promise<boolean> {
    return this.decline(false);
  }

  /** Does nothing, and resolves to false. */
  resetLoad(): Promise<boolean> {
    return this.decline(false);
  }
}
