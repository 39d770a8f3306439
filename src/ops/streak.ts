/** One wild or missed reading must not change the craft's mode. */
const CHECKS_TO_TRIP = 3;

/** Counts the checks in a row at which a condition has held. */
export class Streak {
  #count = 0;

  /** True once in each unbroken run: at its third check. */
  trips(holds: boolean): boolean {
    this.#count = holds ? this.#count + 1 : 0;
    return this.#count === CHECKS_TO_TRIP;
  }
}
