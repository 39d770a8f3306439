import type { ActuatorProto } from './actuator';

/** A resistor that melts a line to release a deployable. `off()` aborts a burn. */
export interface BurnwireProto extends ActuatorProto {
  /** The longest burn that it accepts, in seconds. */
  readonly maxSeconds: number;
  /**
   * Burns, then switches off. Resolves to true only if it burned for the whole time and is confirmed off.
   * A time that is not above 0 and within `maxSeconds` throws a TypeError.
   * @param seconds - Default 5, or `maxSeconds` if that is less.
   */
  burn(seconds?: number, signal?: AbortSignal): Promise<boolean>;
}
