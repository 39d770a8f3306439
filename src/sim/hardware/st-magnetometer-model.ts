import type { Vec3 } from '../../../protos/reading';
import { RegisterModel } from './chip-model';
import { ConversionTimer, senseCelsius } from './sensing';

const [ALL_READY, ALL_OVERRUN] = [0x0f, 0xf0];

/** What the LIS2MDL and LIS3MDL share: a mode field, then STATUS, X, Y, Z and temperature in a row. */
export abstract class StMagnetometerModel extends RegisterModel {
  protected abstract readonly statusAddress: number;
  /** Its low bits are 0 for continuous, 1 for single and otherwise idle. */
  protected abstract readonly modeAddress: number;
  readonly #timer = new ConversionTimer();
  #frozen: Vec3 | undefined;

  protected abstract conversionMs(): number;

  protected abstract periodMs(): number;

  /** The output in counts, for a conversion between these times. */
  protected abstract convert(startMs: number, endMs: number): Vec3;

  protected isThermometerOn(): boolean {
    return true;
  }

  /** Call after a reset, and after each write to the mode or the rate. */
  protected applyMode(): void {
    const mode = this.get(this.modeAddress) & 0x03;
    const firstMs = this.context.clock.now() + this.conversionMs();
    if (mode > 1) this.#timer.stop();
    else this.#timer.start(firstMs, mode === 0 ? this.periodMs() : Infinity);
  }

  protected catchUp(): void {
    const endMs = this.#timer.latest(this.context.clock.now());
    if (endMs === undefined) return;
    const counts = this.convert(endMs - this.conversionMs(), endMs);
    this.#frozen = this.context.faults.has('freeze') ? (this.#frozen ?? counts) : undefined;
    const status = this.statusAddress;
    this.putVector(status + 1, this.#frozen ?? counts);
    if (this.isThermometerOn()) this.putInt16(status + 7, (senseCelsius(this.context, 0.1) - 25) * 8);
    this.registers[status] = this.get(status) & ALL_READY ? ALL_READY | ALL_OVERRUN : ALL_READY;
    const mode = this.get(this.modeAddress);
    if ((mode & 0x03) === 1) this.registers[this.modeAddress] = mode | 0x03;
  }

  protected override readRegister(address: number): number {
    if (address > this.statusAddress && address <= this.statusAddress + 6)
      this.registers[this.statusAddress] = 0;
    return this.get(address);
  }
}
