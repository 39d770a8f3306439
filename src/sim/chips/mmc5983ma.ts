import type { Vec3 } from '../../../protos/reading';
import { addScaled, clamp, scale } from '../../math/vector';
import { RegisterModel } from '../hardware/chip-model';
import { ConversionTimer, FieldProbe, sense, senseCelsius } from '../hardware/sensing';

const [LOW_BITS, TEMPERATURE, STATUS, CONTROL_0, CONTROL_1, IDENTITY] = [0x06, 0x07, 0x08, 0x09, 0x0a, 0x2f];
const [FIELD_DONE, TEMPERATURE_DONE, TRIM_LOADED] = [0x01, 0x02, 0x10];
const COUNTS_PER_MICROTESLA = 163.84;
const NOISE_COUNTS = 0.04 * COUNTS_PER_MICROTESLA;
/** The bridge's own offset is about as large as the Earth's field. */
const OFFSET_COUNTS = 30 * COUNTS_PER_MICROTESLA;

/** The MMC5983MA, in single measurements only. Its control registers read as 0. */
export class Model extends RegisterModel {
  readonly #probe = new FieldProbe(this.context, 'right');
  readonly #offset = scale(this.context.random.direction(), OFFSET_COUNTS);
  readonly #fieldTimer = new ConversionTimer();
  readonly #temperatureTimer = new ConversionTimer();
  #conversionMs = 8;
  /** 1 after SET, and -1 after RESET. */
  #magnetisation = 1;
  #frozen: Vec3 | undefined;

  reset(): void {
    this.loadDefaults({ [STATUS]: TRIM_LOADED, [IDENTITY]: 0x30 });
    this.#conversionMs = 8;
    this.#fieldTimer.stop();
    this.#temperatureTimer.stop();
  }

  protected writeRegister(address: number, value: number): void {
    if (address === STATUS) this.registers[STATUS] = this.get(STATUS) & ~(value & 0x03);
    if (address === CONTROL_1) this.#conversionMs = [8, 4, 2, 0.5][value & 3] ?? 0;
    if (address === CONTROL_1 && value & 0x80) this.reset();
    if (address !== CONTROL_0) return;
    if (value & 0x18) this.#magnetisation = value & 0x08 ? 1 : -1;
    if (value & 0x01) this.#fieldTimer.start(this.context.clock.now() + this.#conversionMs);
    if (value & 0x02) this.#temperatureTimer.start(this.context.clock.now() + 1.5);
  }

  protected catchUp(): void {
    const nowMs = this.context.clock.now();
    if (this.#temperatureTimer.latest(nowMs) !== undefined) {
      this.registers[TEMPERATURE] = clamp(Math.round((senseCelsius(this.context, 0.3) + 75) / 0.8), 0, 255);
      this.registers[STATUS] = this.get(STATUS) | TEMPERATURE_DONE;
    }
    const endMs = this.#fieldTimer.latest(nowMs);
    if (endMs === undefined) return;
    const field = scale(this.#probe.microtesla(endMs - this.#conversionMs, endMs), COUNTS_PER_MICROTESLA);
    const sign = this.context.entry.negate ? -this.#magnetisation : this.#magnetisation;
    const counts = addScaled(this.#offset, sense(this.context, field, NOISE_COUNTS), sign);
    this.#frozen = this.context.faults.has('freeze') ? (this.#frozen ?? counts) : undefined;
    this.registers[LOW_BITS] = 0;
    (this.#frozen ?? counts).forEach((count, axis) => {
      const raw = clamp(Math.round(count) + 2 ** 17, 0, 2 ** 18 - 1);
      this.registers.set([raw >> 10, raw >> 2], 2 * axis);
      this.registers[LOW_BITS] = this.get(LOW_BITS) | ((raw & 3) << (6 - 2 * axis));
    });
    this.registers[STATUS] = this.get(STATUS) | FIELD_DONE;
  }
}
