/** One I2C bus. Implement it to use a USB adapter or a rig of your own. */
export interface I2CBus {
  /**
   * Writes, then reads after a repeated start. Either part may be empty. Any rejection is a failed transfer.
   * @param address - The 7-bit address.
   */
  transfer(address: number, write: Uint8Array, readLength: number): Promise<Uint8Array>;
  /** Releases the bus. */
  close(): Promise<void>;
}
