import type { Vec3 } from '../../../protos/reading';
import { add, scale } from '../../math/vector';
import { FieldProbe, sense } from '../hardware/sensing';
import { StMagnetometerModel } from '../hardware/st-magnetometer-model';

const [IDENTITY, CONTROL_1, CONTROL_2, CONTROL_3, CONTROL_5] = [0x0f, 0x20, 0x21, 0x22, 0x24];
const [X_LOW, Z_HIGH] = [0x28, 0x2d];
const DEFAULTS = { [IDENTITY]: 0x3d, [CONTROL_1]: 0x10, [CONTROL_3]: 0x03 };
const COUNTS_PER_GAUSS_BY_CODE = [6842, 3421, 2281, 1711];
const FAST_HZ_BY_MODE = [1000, 560, 300, 155];
const NOISE_UT = 0.35;
/** Inside ST's pass limits: 100 to 300 µT on X and Y, and 10 to 100 µT on Z. */
const SELF_TEST_UT: Vec3 = [200, 200, 50];

/** The LIS3MDL. A burst needs the pointer's top bit, and wraps from Z back to X. */
export class Model extends StMagnetometerModel {
  protected readonly statusAddress = 0x27;
  protected readonly modeAddress = CONTROL_3;
  readonly #probe = new FieldProbe(this.context, 'right');
  #pointerAdvances = false;

  reset(): void {
    this.loadDefaults(DEFAULTS);
    this.applyMode();
  }

  protected conversionMs(): number {
    return 1000 / (FAST_HZ_BY_MODE[(this.get(CONTROL_1) >> 5) & 3] ?? 1);
  }

  protected periodMs(): number {
    const control = this.get(CONTROL_1);
    return control & 0x02 ? this.conversionMs() : 1600 / 2 ** ((control >> 2) & 7);
  }

  protected override isThermometerOn(): boolean {
    return (this.get(CONTROL_1) & 0x80) !== 0;
  }

  protected convert(startMs: number, endMs: number): Vec3 {
    const countsPerUt = (COUNTS_PER_GAUSS_BY_CODE[(this.get(CONTROL_2) >> 5) & 3] ?? 0) / 100;
    const field = this.#probe.microtesla(startMs, endMs);
    const counts = scale(this.get(CONTROL_1) & 0x01 ? add(field, SELF_TEST_UT) : field, countsPerUt);
    return sense(this.context, counts, NOISE_UT * countsPerUt);
  }

  protected override point(byte: number): void {
    this.#pointerAdvances = (byte & 0x80) !== 0;
    super.point(byte & 0x7f);
  }

  protected override next(address: number): number {
    if (!this.#pointerAdvances) return address;
    return address === Z_HIGH ? X_LOW : super.next(address);
  }

  protected writeRegister(address: number, value: number): void {
    if (address < CONTROL_1 || address > CONTROL_5) return;
    this.registers[address] = address === CONTROL_2 ? value & ~0x08 : value;
    if (address === CONTROL_2 && value & 0x04) this.reset();
    else if (address === CONTROL_1 || address === CONTROL_3) this.applyMode();
  }
}
