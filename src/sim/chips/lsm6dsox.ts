import type { Mat3, Vec3 } from '../../../protos/reading';
import { transform } from '../../math/matrix';
import { add, RAD_PER_DEG, scale } from '../../math/vector';
import { type ChipContext, RegisterModel } from '../hardware/chip-model';
import { ConversionTimer, mounting, sense, senseCelsius } from '../hardware/sensing';

const [BANK, IDENTITY, ACCEL_CONTROL, GYRO_CONTROL, CONTROL_3, CONTROL_5] = [
  0x01, 0x0f, 0x10, 0x11, 0x12, 0x14,
];
const [STATUS, TEMPERATURE, GYRO_OUT, ACCEL_OUT, OUTPUTS_END] = [0x1e, 0x20, 0x22, 0x28, 0x2e];
const DEFAULTS = { [IDENTITY]: 0x6c, [CONTROL_3]: 0x04, 0x18: 0xe0 };
const [ACCEL_READY, GYRO_READY, TEMPERATURE_READY] = [0x01, 0x02, 0x04];
const HZ_BY_CODE = [0, 12.5, 26, 52, 104, 208, 416, 833, 1666, 3332, 6664];
const MG_PER_COUNT_BY_CODE = [0.061, 0.488, 0.122, 0.244];
const ACCEL_NOISE_MG_PER_ROOT_HZ_BY_CODE = [0.07, 0.11, 0.075, 0.08];
const GYRO_NOISE_DPS_PER_ROOT_HZ = 0.0038;
const ACCEL_BIAS_MG = 10;
const RESET_MS = 0.05;
const TURN_ON_MS = 70;
// Inside ST's pass limits, which are wider on the widest gyro range.
const SELF_TEST = { accelMg: 500, gyroCounts: 5500 };

/** The LSM6DSOX. Self-test deflection is modelled; the FIFO, filters and other register banks are not. */
export class Model extends RegisterModel {
  readonly #toChip: Mat3;
  readonly #gyroBiasDps: Vec3;
  readonly #accelBiasMg: Vec3;
  readonly #gyroTimer = new ConversionTimer();
  readonly #accelTimer = new ConversionTimer();
  #resetEndsMs = Infinity;
  /** Converted counts that a `freeze` fault repeats, even through a reset. */
  #frozen: Uint8Array | undefined;

  constructor(context: ChipContext) {
    super(context);
    const bias = context.errors.gyroBiasDegPerS;
    this.#toChip = mounting(context, 'right');
    this.#gyroBiasDps = typeof bias === 'number' ? context.random.normalVector(bias) : bias;
    this.#accelBiasMg = context.random.normalVector(ACCEL_BIAS_MG);
  }

  reset(): void {
    this.loadDefaults(DEFAULTS);
    this.#gyroTimer.stop();
    this.#accelTimer.stop();
    this.#resetEndsMs = Infinity;
  }

  protected catchUp(): void {
    const nowMs = this.context.clock.now();
    if (nowMs >= this.#resetEndsMs) this.reset();
    let ready = 0;
    if (this.#gyroTimer.latest(nowMs) !== undefined) ready |= this.#convertRate();
    if (this.#accelTimer.latest(nowMs) !== undefined) ready |= this.#convertAcceleration();
    if (ready === 0) return;
    this.putInt16(TEMPERATURE, (senseCelsius(this.context, 0.02) - 25) * 256);
    this.registers[STATUS] = this.get(STATUS) | ready | TEMPERATURE_READY;
    const isFrozen = this.context.faults.has('freeze');
    this.#frozen = isFrozen ? (this.#frozen ?? this.registers.slice(TEMPERATURE, OUTPUTS_END)) : undefined;
    if (this.#frozen) this.registers.set(this.#frozen, TEMPERATURE);
  }

  protected override readRegister(address: number): number {
    if (this.#isOtherBank(address)) return 0;
    if (address >= TEMPERATURE && address < OUTPUTS_END) {
      const flag = address >= ACCEL_OUT ? ACCEL_READY : address >= GYRO_OUT ? GYRO_READY : TEMPERATURE_READY;
      this.registers[STATUS] = this.get(STATUS) & ~flag;
    }
    return this.get(address);
  }

  protected writeRegister(address: number, value: number): void {
    if (this.#isOtherBank(address) || address === IDENTITY || (address > 0x19 && address < 0x56)) return;
    const previous = this.get(address);
    this.registers[address] = value;
    if (address === CONTROL_3) {
      this.registers[address] = value & 0x7f;
      if (value & 0x01) this.#resetEndsMs = this.context.clock.now() + RESET_MS;
    }
    if ((address !== GYRO_CONTROL && address !== ACCEL_CONTROL) || value >> 4 === previous >> 4) return;
    const timer = address === GYRO_CONTROL ? this.#gyroTimer : this.#accelTimer;
    const hz = HZ_BY_CODE[value >> 4];
    if (hz) timer.start(this.context.clock.now() + Math.max(TURN_ON_MS, 1000 / hz), 1000 / hz);
    else timer.stop();
  }

  protected override next(address: number): number {
    return this.get(CONTROL_3) & 0x04 ? super.next(address) : address;
  }

  #isOtherBank(address: number): boolean {
    return address !== BANK && (this.get(BANK) & 0xc0) !== 0;
  }

  #convertRate(): number {
    const control = this.get(GYRO_CONTROL);
    const dpsPerCount = control & 0x02 ? 0.004375 : 0.00875 * 2 ** ((control >> 2) & 3);
    const dps = scale(transform(this.#toChip, this.context.environment.world.rate()), 1 / RAD_PER_DEG);
    const test = ([0, 1, 0, -1][(this.get(CONTROL_5) >> 2) & 3] ?? 0) * SELF_TEST.gyroCounts;
    const counts = add(scale(add(dps, this.#gyroBiasDps), 1 / dpsPerCount), [test, test, test]);
    this.putVector(
      GYRO_OUT,
      sense(this.context, counts, (GYRO_NOISE_DPS_PER_ROOT_HZ * rootBandwidth(control)) / dpsPerCount),
    );
    return GYRO_READY;
  }

  #convertAcceleration(): number {
    const control = this.get(ACCEL_CONTROL);
    const mgPerCount = MG_PER_COUNT_BY_CODE[(control >> 2) & 3] ?? 1;
    const noiseMg = (ACCEL_NOISE_MG_PER_ROOT_HZ_BY_CODE[(control >> 2) & 3] ?? 0) * rootBandwidth(control);
    const mg = scale(transform(this.#toChip, this.context.environment.world.acceleration()), 1000 / 9.80665);
    const test = ([0, 1, -1, 0][this.get(CONTROL_5) & 3] ?? 0) * SELF_TEST.accelMg;
    const counts = scale(add(add(mg, this.#accelBiasMg), [test, test, test]), 1 / mgPerCount);
    this.putVector(ACCEL_OUT, sense(this.context, counts, noiseMg / mgPerCount));
    return ACCEL_READY;
  }
}

const rootBandwidth = (control: number): number => Math.sqrt((HZ_BY_CODE[control >> 4] ?? 0) / 2);
