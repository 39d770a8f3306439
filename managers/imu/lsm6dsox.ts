import type { IMUProto } from '../../protos/imu';
import type { Reading, Vec3 } from '../../protos/reading';
import { type Axes, axesSchema, toBodyFrame } from '../core/axes';
import { int16LE, isClipped, peak, uint8, vectorLE } from '../core/bytes';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import {
  FreezeDetector,
  OutlierGate,
  possibleTemperature,
  reading,
  rejectStuckBytes,
} from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import type { Bits, Registers } from '../core/registers';
import { oneOf } from '../core/schema';
import { runSelfTests, type SelfTestResult } from '../core/self-test';
import * as map from './lsm6dsox-registers';

/** Options for the LSM6DSOX, and for the LSM6DSO, which has the same registers. */
export interface LSM6DSOXOptions extends I2CDeviceOptions {
  /** Default `auto`: from 250 to 2000 °/s, widened before the rate clips. */
  gyroRangeDps?: 'auto' | 125 | 250 | 500 | 1000 | 2000;
  /** Default 4. */
  accelRangeG?: 2 | 4 | 8 | 16;
  /** Default 104. */
  rateHz?: 12.5 | 26 | 52 | 104 | 208 | 416 | 833 | 1666 | 3332 | 6664;
  /** Default `['x', 'y', 'z']`. */
  axes?: Axes;
}

type GyroRange = keyof typeof map.GYRO_RANGES;

interface Sample {
  bytes: Uint8Array;
  gyroCounts: Vec3;
  mdpsPerCount: number;
  timestamp: number;
}

const RAD_PER_MILLIDEGREE = Math.PI / 180_000;
const METRES_PER_S2_PER_MG = 9.80665e-3;
const AUTO_RANGES = [250, 500, 1000, 2000] as const;

/** ST's LSM6DSOX gyro and accelerometer. Each reading is one new sample, fetched in one burst. */
export class LSM6DSOXManager extends DeviceManager implements IMUProto {
  /** @internal */
  static readonly chip = {
    name: 'lsm6dsox',
    kind: 'imu',
    addresses: [0x6a, 0x6b],
    signature: {
      marks: [map.WHO_AM_I],
      confirm: 'that it is no LSM6DSO32, which has this identity and other ranges',
    },
    settings: {
      gyroRangeDps: oneOf(['auto', 125, 250, 500, 1000, 2000]).default('auto'),
      accelRangeG: oneOf([2, 4, 8, 16]).default(4),
      rateHz: oneOf(map.RATES_HZ).default(104),
      axes: axesSchema(['x', 'y', 'z']),
    },
  } as const satisfies Chip;

  readonly #registers: Registers;
  readonly #toBody: ReturnType<typeof toBodyFrame>;
  readonly #rateHz: number;
  readonly #rateBits: number;
  readonly #accelRange: (typeof map.ACCEL_RANGES)[keyof typeof map.ACCEL_RANGES];
  readonly #isAutoRanging: boolean;
  #gyroRange: GyroRange;
  /** False from choosing a range until the chip is known to use it: counts have no known scale meanwhile. */
  #isRangeApplied = false;
  #wasIdentified = false;
  readonly #freeze = new FreezeDetector();
  readonly #rateGate = new OutlierGate<Vec3>(0.5);
  readonly #accelerationGate = new OutlierGate<Vec3>(15);
  readonly #temperatureGate = new OutlierGate<number>(5);

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: LSM6DSOXOptions) {
    const parsed = parseI2COptions(LSM6DSOXManager.chip, options);
    super(parsed);
    this.#registers = this.connect(parsed);
    this.#toBody = toBodyFrame(parsed.axes);
    this.#rateHz = parsed.rateHz;
    this.#rateBits = (map.RATES_HZ.indexOf(parsed.rateHz) + 1) << 4;
    this.#accelRange = map.ACCEL_RANGES[parsed.accelRangeG];
    this.#isAutoRanging = parsed.gyroRangeDps === 'auto';
    this.#gyroRange = parsed.gyroRangeDps === 'auto' ? AUTO_RANGES[0] : parsed.gyroRangeDps;
  }

  /** {@inheritDoc IMUProto.getAngularVelocity} */
  getAngularVelocity(): Promise<Reading<Vec3> | null> {
    return this.#read(this.#rateGate, ({ gyroCounts, mdpsPerCount, timestamp }) =>
      reading(this.#toBody(gyroCounts, mdpsPerCount * RAD_PER_MILLIDEGREE), timestamp, isClipped(gyroCounts)),
    );
  }

  /** {@inheritDoc IMUProto.getGyroData} */
  async getGyroData(): Promise<Vec3 | null> {
    const rate = await this.getAngularVelocity();
    return rate && !rate.saturated ? rate.value : null;
  }

  /** {@inheritDoc IMUProto.getAcceleration} */
  getAcceleration(): Promise<Reading<Vec3> | null> {
    return this.#read(this.#accelerationGate, ({ bytes, timestamp }) => {
      const counts = vectorLE(bytes, map.BURST.accel);
      const value = this.#toBody(counts, this.#accelRange.mgPerCount * METRES_PER_S2_PER_MG);
      return reading(value, timestamp, isClipped(counts));
    });
  }

  /** {@inheritDoc TemperatureSensorProto.getTemperature} */
  getTemperature(): Promise<Reading<number> | null> {
    return this.#read(this.#temperatureGate, ({ bytes, timestamp }) =>
      reading(temperatureIn(bytes), timestamp),
    );
  }

  /** @internal */
  selfTest(): Promise<SelfTestResult[] | null> {
    return this.perform(() =>
      runSelfTests(map.SELF_TESTS, this.#registers, this.clock, () => this.configure()),
    );
  }

  /** @internal */
  protected async configure(): Promise<void> {
    // Another register bank hides the identity. An unknown chip is not written to.
    if (this.#wasIdentified || (await this.#isInAnotherBank()))
      await this.#registers.write(map.FUNC_CFG_ACCESS, 0);
    await this.#registers.identify(map.WHO_AM_I);
    this.#wasIdentified = true;
    await this.#registers.reset(map.SOFT_RESET);
    await this.#registers.apply([...map.FIXED_SETTINGS, ...this.#rateSettings()]);
    await this.clock.sleep(map.POWER_UP_MS);
    this.#isRangeApplied = true;
  }

  /** @internal */
  protected async verify(): Promise<void> {
    if (!this.#isRangeApplied) await this.#applyRange();
    await this.#registers.expect([...this.#rateSettings(), ...map.FIXED_SETTINGS]);
  }

  /** @internal */
  protected override probe(): Promise<unknown> {
    return this.#sample();
  }

  /** As a program leaves it that ends while it sets up the pedometer or the sensor hub. */
  async #isInAnotherBank(): Promise<boolean> {
    const bank = uint8(await this.#registers.read(map.FUNC_CFG_ACCESS, 1), 0);
    if (!map.OTHER_BANKS.includes(bank)) return false;
    // A chip without registers gives the same byte for every pointer.
    return uint8(await this.#registers.read(map.WHO_AM_I.register, 1), 0) !== bank;
  }

  #rateSettings(): [accel: Bits, gyro: Bits] {
    return [
      { register: map.CTRL1_XL, value: this.#rateBits | this.#accelRange.bits },
      { register: map.CTRL2_G, value: this.#rateBits | map.GYRO_RANGES[this.#gyroRange].bits },
    ];
  }

  #read<T extends number | Vec3>(
    gate: OutlierGate<T>,
    decode: (sample: Sample) => Reading<T>,
  ): Promise<Reading<T> | null> {
    const resample = async (): Promise<Reading<T>> => decode(await this.#sample());
    return this.perform(async () => gate.confirm(decode(await this.#sample()), resample));
  }

  async #sample(): Promise<Sample> {
    if (!this.#isRangeApplied) await this.#applyRange();
    const ready = map.GYRO_AND_ACCEL_READY;
    let bytes = await this.#registers.read(ready.register, map.BURST.length);
    if ((uint8(bytes, 0) & ready.mask) !== ready.value) {
      // Polling the whole burst would clear the flags of a sample that lands in the middle of it.
      const periodMs = 1000 / this.#rateHz;
      await this.#registers.waitFor(ready, periodMs / 2, 3 * periodMs + 20, 'a new sample');
      bytes = await this.#registers.read(ready.register, map.BURST.length);
    }
    rejectStuckBytes(bytes, map.BURST.temperature);
    possibleTemperature(temperatureIn(bytes));
    const { mdpsPerCount } = map.GYRO_RANGES[this.#gyroRange];
    const gyroCounts = vectorLE(bytes, map.BURST.gyro);
    const sample = { bytes, gyroCounts, mdpsPerCount, timestamp: this.clock.now() };
    const hasNewRange = this.#isAutoRanging && this.#chooseRange(gyroCounts);
    if (!isClipped(gyroCounts)) this.#rejectFrozen(sample);
    else if (hasNewRange) return this.#sample();
    return sample;
  }

  #rejectFrozen({ bytes, gyroCounts, mdpsPerCount, timestamp }: Sample): void {
    // On a wide range or at a low rate the gyro's noise is about a count or less, so repeats are normal at rest.
    const noiseMdps = map.GYRO_NOISE_MDPS_PER_ROOT_HZ * Math.sqrt(this.#rateHz / 2);
    if (noiseMdps > 1.5 * mdpsPerCount) this.#freeze.check(gyroCounts, timestamp, 5);
    else this.#freeze.check([...gyroCounts, ...vectorLE(bytes, map.BURST.accel)], timestamp, 15);
  }

  /** Widens at 80 % of the output's span, and narrows at 25 %, so that it does not hunt. */
  #chooseRange(counts: Vec3): boolean {
    const used = peak(counts) / 32768;
    if (used > 0.25 ? used < 0.8 : this.#gyroRange === AUTO_RANGES[0]) return false;
    const needed = isClipped(counts) ? Infinity : (used * this.#gyroRange) / 0.6;
    const range = AUTO_RANGES.find((candidate) => candidate >= needed) ?? 2000;
    if (range === this.#gyroRange) return false;
    this.#gyroRange = range;
    this.#isRangeApplied = false;
    return true;
  }

  async #applyRange(): Promise<void> {
    const [, gyro] = this.#rateSettings();
    await this.#registers.apply([gyro]);
    await this.#registers.expect([gyro]);
    // The outputs hold samples of the old scale until the filter has refilled.
    await this.clock.sleep(3000 / this.#rateHz);
    this.#isRangeApplied = true;
  }
}

function temperatureIn(burst: Uint8Array): number {
  return 25 + int16LE(burst, map.BURST.temperature) / 256;
}
