import type { Vec3 } from '../../../protos/reading';
import { add, scale, subtract } from '../../math/vector';
import { FieldProbe, sense } from '../hardware/sensing';
import { StMagnetometerModel } from '../hardware/st-magnetometer-model';

const [OFFSETS, IDENTITY, CONFIG_A, CONFIG_C, LAST_WRITABLE] = [0x45, 0x4f, 0x60, 0x62, 0x66];
const DEFAULTS = { [IDENTITY]: 0x40, [CONFIG_A]: 0x03, 0x63: 0xe0 };
const MICROTESLA_PER_COUNT = 0.15;
const NOISE_UT = 0.3;
/** Inside ST's pass limits of 1.5 to 50 µT. */
const SELF_TEST_UT: Vec3 = [25, 25, 15];

/** The LIS2MDL, whose axes are left-handed. Its filter, offset cancellation and interrupts are not modelled. */
export class Model extends StMagnetometerModel {
  protected readonly statusAddress = 0x67;
  protected readonly modeAddress = CONFIG_A;
  readonly #probe = new FieldProbe(this.context, 'left');

  reset(): void {
    this.loadDefaults(DEFAULTS);
    this.applyMode();
  }

  protected conversionMs(): number {
    return 9.4;
  }

  protected periodMs(): number {
    return [100, 50, 20, 10][(this.get(CONFIG_A) >> 2) & 3] ?? Infinity;
  }

  protected convert(startMs: number, endMs: number): Vec3 {
    const field = this.#probe.microtesla(startMs, endMs);
    const counts = scale(
      this.get(CONFIG_C) & 0x02 ? add(field, SELF_TEST_UT) : field,
      1 / MICROTESLA_PER_COUNT,
    );
    const offset = (at: number): number => ((this.get(at) | (this.get(at + 1) << 8)) << 16) >> 16;
    const offsets: Vec3 = [offset(OFFSETS), offset(OFFSETS + 2), offset(OFFSETS + 4)];
    return sense(this.context, subtract(counts, offsets), NOISE_UT / MICROTESLA_PER_COUNT);
  }

  /** The pointer always advances, and its top bit is ignored. */
  protected override point(byte: number): void {
    super.point(byte & 0x7f);
  }

  protected writeRegister(address: number, value: number): void {
    const isOffset = address >= OFFSETS && address < OFFSETS + 6;
    if (!isOffset && (address < CONFIG_A || address > LAST_WRITABLE)) return;
    this.registers[address] = address === CONFIG_A ? value & ~0x40 : value;
    if (address !== CONFIG_A) return;
    if (value & 0x20) this.reset();
    else this.applyMode();
  }
}
