/** One GPIO output. Levels are logical: `true` is asserted, whichever voltage that takes. */
export interface Pin {
  /** Asserts or releases the pin. Any rejection is a failed write. */
  write(asserted: boolean): Promise<void>;
  /** Reads the level back. */
  read(): Promise<boolean>;
  /** Lets go of the pin and leaves its level as it is. */
  close(): Promise<void>;
}

/** A source of pins. Implement it to use an expander or a rig of your own. */
export interface Gpio {
  /**
   * Claims a pin as an output. It starts at `asserted`, without a glitch to the other level.
   * @param gpio - The header's GPIO number, such as 17.
   */
  openOutput(gpio: number, options: { activeLow: boolean; asserted: boolean }): Promise<Pin>;
}
