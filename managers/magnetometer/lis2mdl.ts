import type { Vec3 } from '../../protos/reading';
import { axesSchema } from '../core/axes';
import { type Chip, parseI2COptions } from '../core/chip';
import type { Bits, Registers } from '../core/registers';
import { oneOf, triple, whole } from '../core/schema';
import type { SelfTestResult } from '../core/self-test';
import {
  calibrationSchema,
  type FieldSample,
  MagnetometerManager,
  type MagnetometerOptions,
} from './magnetometer-manager';
import { StSampler, type StSelfTest } from './st-sampler';

/** Options for the LIS2MDL, which has one range: ±4915 µT. */
export interface LIS2MDLOptions extends MagnetometerOptions {
  /** Converts continuously at this rate. Default: one conversion for each reading, which takes 10 ms. */
  rateHz?: 10 | 20 | 50 | 100;
  /** Subtracted inside the chip, in its own axes and counts of 0.15 µT. Most boards want `calibration` instead. */
  offsetCounts?: Vec3;
}

const OFFSET_X = 0x45;
const WHO_AM_I = { register: 0x4f, value: 0x40 };
const CFG_A = 0x60;
const CFG_B = 0x61;
const CFG_C = 0x62;
const SOFT_RESET = { register: CFG_A, value: 0x23, mask: 0x20 };
const TEMPERATURE_COMPENSATION = 0x80;
const [CONTINUOUS, SINGLE, IDLE] = [0, 1, 3];
const BLOCK_DATA_UPDATE = 0x10;
const RATES_HZ = [10, 20, 50, 100] as const;
const BOOT_MS = 20;

/** ST's procedure and limits, at 100 Hz. */
const SELF_TEST: StSelfTest = {
  low: [1.5, 1.5, 1.5],
  high: [50, 50, 50],
  setUp: [{ register: CFG_A, value: 0x8c }],
  stimulus: { register: CFG_C, value: BLOCK_DATA_UPDATE | 0x02 },
  rateHz: 100,
  sampleCount: 50,
  unitsPerCount: 0.15,
};

/** ST's LIS2MDL magnetometer. Its axes are left-handed; readings come out right-handed. */
export class LIS2MDLManager extends MagnetometerManager {
  /** @internal */
  static readonly chip = {
    name: 'lis2mdl',
    kind: 'magnetometer',
    addresses: [0x1e],
    signature: { marks: [WHO_AM_I] },
    settings: {
      axes: axesSchema(['-x', 'y', 'z']),
      calibration: calibrationSchema(),
      rateHz: oneOf(RATES_HZ).optional(),
      offsetCounts: triple(whole(-32768, 32767), 'whole numbers').optional(),
    },
  } as const satisfies Chip;

  /** {@inheritDoc MagnetometerProto.maxSampleAgeMs} */
  readonly maxSampleAgeMs: number;
  readonly #registers: Registers;
  readonly #sampler: StSampler;
  readonly #settings: readonly Bits[];
  readonly #offsets: readonly Bits[];

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: LIS2MDLOptions) {
    const parsed = parseI2COptions(LIS2MDLManager.chip, options);
    super(parsed);
    const { rateHz, offsetCounts = [0, 0, 0] } = parsed;
    const cfgA = TEMPERATURE_COMPENSATION | (RATES_HZ.indexOf(rateHz ?? 100) << 2);
    this.#settings = [
      // After a single conversion the chip changes the mode bits itself.
      { register: CFG_A, value: cfgA | (rateHz ? CONTINUOUS : IDLE), mask: rateHz ? 0xff : 0xfc },
      // Offset cancellation and the low-pass filter both mix in an earlier sample, when the coils were on.
      { register: CFG_B, value: 0 },
      { register: CFG_C, value: BLOCK_DATA_UPDATE },
    ];
    this.#offsets = offsetCounts
      .flatMap((count) => [count & 0xff, (count >> 8) & 0xff])
      .map((value, index) => ({ register: OFFSET_X + index, value }));
    this.#registers = this.connect(parsed);
    this.#sampler = new StSampler(this.#registers, this.clock, {
      statusRegister: 0x67,
      fieldPointer: 0x68,
      temperaturePointer: 0x6e,
      microteslaPerCount: 0.15,
      trigger: { register: CFG_A, value: cfgA | SINGLE },
      conversionMs: 10,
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
    await this.clock.sleep(BOOT_MS);
    await this.#sampler.discardSample();
    await this.#registers.apply([...this.#offsets, ...this.#settings.toReversed()]);
    await this.#registers.expect(this.#offsets);
  }

  /** @internal */
  protected async verify(): Promise<void> {
    await this.#registers.expect(this.#settings);
    // Zero offsets are not worth a transfer for each reading: a reset leaves them zero.
    if (this.#offsets.some(({ value }) => value !== 0)) await this.#registers.expect(this.#offsets);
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
