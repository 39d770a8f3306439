import { axesSchema } from '../core/axes';
import { type Chip, parseI2COptions } from '../core/chip';
import type { Bits, Registers } from '../core/registers';
import { oneOf } from '../core/schema';
import type { SelfTestResult } from '../core/self-test';
import {
  calibrationSchema,
  type FieldSample,
  MagnetometerManager,
  type MagnetometerOptions,
} from './magnetometer-manager';
import { StSampler, type StSelfTest } from './st-sampler';

/** Options for the LIS3MDL. */
export interface LIS3MDLOptions extends MagnetometerOptions {
  /** Default 4, which is ±400 µT. */
  rangeGauss?: 4 | 8 | 12 | 16;
  /** Converts continuously at this rate. Default: one conversion for each reading, which takes 7 ms. */
  rateHz?: 0.625 | 1.25 | 2.5 | 5 | 10 | 20 | 40 | 80 | 155;
}

const WHO_AM_I = { register: 0x0f, value: 0x3d };
const [CTRL1, CTRL2, CTRL3, CTRL4, CTRL5] = [0x20, 0x21, 0x22, 0x23, 0x24];
const SOFT_RESET = { register: CTRL2, value: 0x04, mask: 0x04 };
/** Without this pointer bit a burst may repeat one register. */
const BURST = 0x80;
const TEMPERATURE_ON = 0x80;
const [XY_ULTRA, Z_ULTRA] = [0x60, 0x0c];
const FAST_RATE = 0x02;
const [CONTINUOUS, SINGLE, OFF] = [0, 1, 3];
const BLOCK_DATA_UPDATE = 0x40;
const RATES_HZ = [0.625, 1.25, 2.5, 5, 10, 20, 40, 80, 155] as const;
const COUNTS_PER_GAUSS = { 4: 6842, 8: 3421, 12: 2281, 16: 1711 };

/** ST's procedure and limits, at 80 Hz and ±12 gauss in low-power mode. */
const SELF_TEST: StSelfTest = {
  low: [100, 100, 10],
  high: [300, 300, 100],
  setUp: [
    { register: CTRL1, value: 0x1c },
    { register: CTRL2, value: 0x40 },
    { register: CTRL4, value: 0x00 },
    { register: CTRL3, value: CONTINUOUS },
  ],
  stimulus: { register: CTRL1, value: 0x1d },
  rateHz: 80,
  sampleCount: 5,
  unitsPerCount: 100 / COUNTS_PER_GAUSS[12],
};

/** ST's LIS3MDL magnetometer, in its lowest-noise mode. */
export class LIS3MDLManager extends MagnetometerManager {
  /** @internal */
  static readonly chip = {
    name: 'lis3mdl',
    kind: 'magnetometer',
    addresses: [0x1c, 0x1e],
    signature: { marks: [WHO_AM_I] },
    settings: {
      axes: axesSchema(['x', 'y', 'z']),
      calibration: calibrationSchema(),
      rangeGauss: oneOf([4, 8, 12, 16]).default(4),
      rateHz: oneOf(RATES_HZ).optional(),
    },
  } as const satisfies Chip;

  /** {@inheritDoc MagnetometerProto.maxSampleAgeMs} */
  readonly maxSampleAgeMs: number;
  readonly #registers: Registers;
  readonly #sampler: StSampler;
  readonly #settings: readonly Bits[];

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: LIS3MDLOptions) {
    const parsed = parseI2COptions(LIS3MDLManager.chip, options);
    super(parsed);
    const { rateHz, rangeGauss } = parsed;
    const rateBits = rateHz === 155 ? FAST_RATE : RATES_HZ.indexOf(rateHz ?? 80) << 2;
    this.#settings = [
      { register: CTRL1, value: TEMPERATURE_ON | XY_ULTRA | rateBits },
      { register: CTRL2, value: (rangeGauss / 4 - 1) << 5 },
      // After a single conversion the chip changes the mode bits itself.
      { register: CTRL3, value: rateHz ? CONTINUOUS : OFF, mask: rateHz ? 0xff : 0xfc },
      { register: CTRL4, value: Z_ULTRA },
      { register: CTRL5, value: BLOCK_DATA_UPDATE },
    ];
    this.#registers = this.connect(parsed);
    this.#sampler = new StSampler(this.#registers, this.clock, {
      statusRegister: 0x27,
      fieldPointer: 0x28 | BURST,
      temperaturePointer: 0x2e | BURST,
      microteslaPerCount: 100 / COUNTS_PER_GAUSS[rangeGauss],
      trigger: { register: CTRL3, value: SINGLE },
      conversionMs: 7,
      rateHz,
    });
    this.maxSampleAgeMs = this.#sampler.maxSampleAgeMs;
  }

  /** @internal */
  selfTest(): Promise<SelfTestResult[] | null> {
    return this.perform(() => this.#sampler.selfTest(SELF_TEST, () => this.configure()));
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#registers.identify(WHO_AM_I);
    await this.#registers.reset(SOFT_RESET);
    await this.#sampler.discardSample();
    // The mode goes last, so that the first conversion has all the other settings.
    await this.#registers.apply(
      this.#settings.toSorted((a, b) => +(a.register === CTRL3) - +(b.register === CTRL3)),
    );
  }

  /** @internal */
  protected verify(): Promise<void> {
    return this.#registers.expect(this.#settings, BURST);
  }

  /** @internal */
  protected measureField(): Promise<FieldSample> {
    return this.#sampler.field();
  }

  /** @internal */
  protected measureCelsius(): Promise<number> {
    return this.#sampler.celsius();
  }
}
