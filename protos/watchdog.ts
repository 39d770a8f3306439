import type { DeviceProto } from './device';

/** A timer that resets the computer unless it is petted. Starting the device does not arm it. */
export interface WatchdogProto extends DeviceProto {
  /** Restarts the countdown. The first call arms a kernel watchdog. Resolves to whether the hardware took it. */
  pet(): Promise<boolean>;
}

/** An armed kernel watchdog. */
export interface WatchdogFile {
  /** Restarts the countdown. */
  feed(): Promise<void>;
  /** Lets go. Unless `disarm` is set, the countdown goes on. */
  close(options: { disarm: boolean }): Promise<void>;
}

/** Opens a kernel watchdog, which arms it. */
export type OpenWatchdog = (path: string) => Promise<WatchdogFile>;
