import { HardwareError } from '../../protos/errors';
import type { Vec3 } from '../../protos/reading';
import { axesSchema } from '../core/axes';
import { peak, uint8 } from '../core/bytes';
import { type Chip, parseI2COptions } from '../core/chip';
import { rejectStuckBytes } from '../core/data-checks';
import type { Registers } from '../core/registers';
import { flag } from '../core/schema';
import {
  calibrationSchema,
  type FieldSample,
  MagnetometerManager,
  type MagnetometerOptions,
} from './magnetometer-manager';

/** Options for the MMC5983MA, which has one range: ±800 µT. */
export interface MMC5983MAOptions extends MagnetometerOptions {
  /** Negates all three axes. Published drivers disagree on the field's sign, so check it. Default false. */
  negate?: boolean;
}

const [FIELD, TEMPERATURE, STATUS, CONTROL_0, CONTROL_1] = [0x00, 0x07, 0x08, 0x09, 0x0a];
const PRODUCT_ID = { register: 0x2f, value: 0x30 };
/** Each starts a measurement in CONTROL_0, and reports its end in STATUS. */
const [MEASURE_FIELD, MEASURE_TEMPERATURE] = [0x01, 0x02];
const [SET_PULSE, RESET_PULSE] = [0x08, 0x10];
const [SOFT_RESET, BANDWIDTH_400_HZ] = [0x80, 0x02];
const [BOOT_MS, PULSE_MS, CONVERSION_MS] = [15, 1, 2];
const ZERO_FIELD_COUNTS = 131_072;
const CLIPPED_COUNTS = 131_000;
const MICROTESLA_PER_COUNT = 100 / 16_384;

/**
 * MEMSIC's MMC5983MA magnetometer. Each reading measures with the film magnetised one way and then the other, which
 * cancels the bridge's offset and undoes any upset by the coils.
 */
export class MMC5983MAManager extends MagnetometerManager {
  /** @internal */
  static readonly chip = {
    name: 'mmc5983ma',
    kind: 'magnetometer',
    addresses: [0x30],
    signature: { marks: [PRODUCT_ID] },
    settings: {
      axes: axesSchema(['x', 'y', 'z']),
      calibration: calibrationSchema(),
      negate: flag().default(false),
    },
  } as const satisfies Chip;

  /** {@inheritDoc MagnetometerProto.maxSampleAgeMs} */
  readonly maxSampleAgeMs = 0;
  readonly #registers: Registers;
  readonly #microteslaPerCount: number;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: MMC5983MAOptions) {
    const parsed = parseI2COptions(MMC5983MAManager.chip, options);
    super(parsed);
    this.#registers = this.connect(parsed);
    this.#microteslaPerCount = parsed.negate ? -MICROTESLA_PER_COUNT : MICROTESLA_PER_COUNT;
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#registers.identify(PRODUCT_ID);
    await this.#registers.write(CONTROL_1, SOFT_RESET);
    await this.clock.sleep(BOOT_MS);
    await this.#registers.write(CONTROL_1, BANDWIDTH_400_HZ);
  }

  /**
   * Its settings cannot be read back. No reading depends on them: after a reset it only converts more slowly.
   * @internal
   */
  protected verify(): Promise<void> {
    return this.#registers.identify(PRODUCT_ID);
  }

  /** @internal */
  protected async measureField(): Promise<FieldSample> {
    const forward = await this.#countsAfter(SET_PULSE);
    const timestamp = this.clock.now() + PULSE_MS / 2;
    const backward = await this.#countsAfter(RESET_PULSE);
    const half = (axis: 0 | 1 | 2): number => (forward[axis] - backward[axis]) / 2;
    const counts: Vec3 = [half(0), half(1), half(2)];
    const isSaturated = Math.max(peak(forward), peak(backward)) >= CLIPPED_COUNTS;
    if (peak(counts) === 0 && !isSaturated) {
      throw new HardwareError(
        'bad-data',
        'its output is frozen: SET and RESET read the same. Cycle its power.',
      );
    }
    return { counts, microteslaPerCount: this.#microteslaPerCount, isSaturated, timestamp };
  }

  /** @internal */
  protected async measureCelsius(): Promise<number> {
    await this.#measure(MEASURE_TEMPERATURE);
    return -75 + 0.8 * uint8(await this.#registers.read(TEMPERATURE, 1), 0);
  }

  async #countsAfter(pulse: number): Promise<Vec3> {
    await this.#registers.write(CONTROL_0, pulse);
    await this.clock.sleep(PULSE_MS);
    await this.#measure(MEASURE_FIELD);
    const bytes = await this.#registers.read(FIELD, 7);
    rejectStuckBytes(bytes);
    // Each axis has two bytes of its own, and its lowest two bits in the seventh.
    const axis = (i: number): number =>
      ((uint8(bytes, 2 * i) << 10) |
        (uint8(bytes, 2 * i + 1) << 2) |
        ((uint8(bytes, 6) >> (6 - 2 * i)) & 3)) -
      ZERO_FIELD_COUNTS;
    return [axis(0), axis(1), axis(2)];
  }

  async #measure(what: number): Promise<void> {
    // Writing a done bit clears it.
    await this.#registers.write(STATUS, what);
    await this.#registers.write(CONTROL_0, what);
    await this.clock.sleep(CONVERSION_MS);
    await this.#registers.waitFor(
      { register: STATUS, value: what, mask: what },
      2,
      40,
      'a conversion to finish',
    );
  }
}
