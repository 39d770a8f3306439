import { axisSchema } from '../core/axes';
import { type Chip, parseI2COptions } from '../core/chip';
import { oneOf } from '../core/schema';
import { Words } from '../core/words';
import { LightSensorManager, type LightSensorOptions } from './light-sensor-manager';

/** Options for the VEML7700. The defaults reach 140,926 lx, which is above sunlight in orbit. */
export interface VEML7700Options extends LightSensorOptions {
  /** Default 0.125. */
  gain?: 0.125 | 0.25 | 1 | 2;
  /** Default 25. */
  integrationMs?: 25 | 50 | 100 | 200 | 400 | 800;
}

const [CONFIG, POWER_SAVING, LIGHT, IDENTITY] = [0x00, 0x03, 0x04, 0x07];
const VEML7700 = 0x81;
const GAIN_CODES = { 1: 0, 2: 1, 0.125: 2, 0.25: 3 };
const TIME_CODES = { 25: 12, 50: 8, 100: 0, 200: 1, 400: 2, 800: 3 };
/** At the highest gain and the longest time. Older datasheets have 0.0036, which Vishay has corrected. */
const FINEST_LUX_PER_COUNT = 0.0042;
const WAKE_MS = 5;

/** Vishay's VEML7700 light sensor. Lux is linear in counts: Vishay's correction curve runs away in sunlight. */
export class VEML7700Manager extends LightSensorManager {
  /** @internal */
  static readonly chip = {
    name: 'veml7700',
    kind: 'lightSensor',
    addresses: [0x10],
    signature: { marks: [{ register: IDENTITY, length: 2, mask: 0xff00, value: VEML7700 << 8 }] },
    settings: {
      face: axisSchema().optional(),
      gain: oneOf([0.125, 0.25, 1, 2]).default(0.125),
      integrationMs: oneOf([25, 50, 100, 200, 400, 800]).default(25),
    },
  } as const satisfies Chip;

  readonly #words: Words;
  readonly #config: number;
  readonly #integrationMs: number;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: VEML7700Options) {
    const parsed = parseI2COptions(VEML7700Manager.chip, options);
    const { gain, integrationMs } = parsed;
    super(parsed, FINEST_LUX_PER_COUNT * (800 / integrationMs) * (2 / gain));
    this.#words = new Words(this.connect(parsed), 'low');
    this.#config = (GAIN_CODES[gain] << 11) | (TIME_CODES[integrationMs] << 6);
    this.#integrationMs = integrationMs;
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#identify();
    await this.#words.write(POWER_SAVING, 0);
    await this.#words.write(CONFIG, this.#config);
    // There is no ready flag, and the integration under way still has the old settings.
    await this.clock.sleep(WAKE_MS + 2 * this.#integrationMs);
  }

  /** @internal */
  protected async verify(): Promise<void> {
    await this.#words.expect(CONFIG, this.#config);
    // Gain 1 for 100 ms is all zeros, which a stuck data line would match.
    if (this.#config === 0) await this.#identify();
  }

  /**
   * The chip converts continuously.
   * @internal
   */
  protected convert(): Promise<void> {
    return Promise.resolve();
  }

  /** @internal */
  protected readCounts(): Promise<number> {
    return this.#words.read(LIGHT);
  }

  async #identify(): Promise<void> {
    await this.#words.identify({ register: IDENTITY, mask: 0xff, value: VEML7700 });
  }
}
