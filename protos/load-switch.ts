import type { DeviceProto } from './device';
import type { Reading } from './reading';

/** A switch in the supply of some other part. Commands resolve to whether the hardware confirmed. */
export interface LoadSwitchProto extends DeviceProto {
  /** Its row in `platform.EPS.expectedSwitchStates`, if it has one. */
  readonly row: number | undefined;
  /** Whether it is meant to be on. A failed command to switch off still counts, and is carried out on recovery. */
  readonly isEnabled: boolean;
  /** Whether it is on, as read back from the hardware. */
  getLoadState(): Promise<Reading<boolean> | null>;
  /** Switches the load on. */
  enableLoad(): Promise<boolean>;
  /** Switches the load off. */
  disableLoad(): Promise<boolean>;
  /** Switches the load off for a moment, and on again if it is meant to be on. */
  resetLoad(): Promise<boolean>;
}
