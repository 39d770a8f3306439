import type { DeviceProto } from './device';

/** A timer that resets the computer unless it is petted. Starting the device does not arm it. */
export interface WatchdogProto extends DeviceProto {
  /** Restarts the countdown. The first call arms a kernel watchdog. Resolves to whether the hardware took it. */
  pet(): Promise<boolean>;
}
