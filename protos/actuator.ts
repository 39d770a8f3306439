import type { DeviceEvents, DeviceProto } from './device';

/** A device that must end de-energised, whatever goes wrong. */
export interface ActuatorProto extends DeviceProto {
  /** True from a command to energise until the hardware has confirmed that it is off. */
  readonly mayBeEnergised: boolean;
  /**
   * De-energises it, in any state. Resolves to whether the hardware confirmed. An actuator that may still be
   * energised is then retried in the background until it confirms.
   */
  off(): Promise<boolean>;
  /** With arguments it removes a listener, as on any emitter, and leaves the hardware alone. */
  off<E extends keyof DeviceEvents>(event: E, listener: DeviceEvents[E]): this;
}
