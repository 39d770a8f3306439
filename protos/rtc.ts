import type { DeviceProto } from './device';
import type { Reading } from './reading';

/** A calendar clock that keeps UTC while the board is off. */
export interface RTCProto extends DeviceProto {
  /** The time, in whole seconds. Null also from a loss of power until `setTime`, since it is then wrong. */
  getTime(): Promise<Reading<Date> | null>;
  /** Whether the clock has been without power, backup included, since it was last set. */
  getPowerLost(): Promise<Reading<boolean> | null>;
  /** Sets the time and clears the power-lost flag. Resolves to whether the chip confirmed. */
  setTime(time: Date): Promise<boolean>;
  /** The same with PySquared's arguments, in UTC. January is 1. The weekday follows from the date. */
  setTime(
    year: number,
    month: number,
    date: number,
    hour: number,
    minute: number,
    second: number,
    weekday?: number,
  ): Promise<boolean>;
}
