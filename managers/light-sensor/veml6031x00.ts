import { axisSchema } from '../core/axes';
import { uint16LE } from '../core/bytes';
import { type Chip, parseI2COptions } from '../core/chip';
import type { Bits, Registers } from '../core/registers';
import { flag, oneOf } from '../core/schema';
import { LightSensorManager, type LightSensorOptions } from './light-sensor-manager';

/** Options for the VEML6031X00. The defaults reach 228,000 lx, which is above sunlight in orbit. */
export interface VEML6031X00Options extends LightSensorOptions {
  /** Default 0.5. */
  gain?: 0.5 | 0.66 | 1 | 2;
  /** How long each reading takes. Default 6.25. */
  integrationMs?: 3.125 | 6.25 | 12.5 | 25 | 50 | 100 | 200 | 400;
  /** Uses a quarter of the photodiode, for four times the range. Default true. */
  quarterDiode?: boolean;
}

const [CONFIG_0, CONFIG_1, LIGHT, STATUS] = [0x00, 0x01, 0x10, 0x17];
const IDENTITY = { register: 0x14, value: 0x01 };
const READY = { register: STATUS, value: 0x08, mask: 0x08 };
const [TRIGGERED_MODE, TRIGGER] = [0x08, 0x04];
const [QUARTER_DIODE, ALWAYS_SET] = [0x40, 0x01];
/** Each in the order of its codes. */
const GAINS = [1, 2, 0.66, 0.5] as const;
const TIMES_MS = [3.125, 6.25, 12.5, 25, 50, 100, 200, 400] as const;
const LUX_PER_COUNT_AT_100_MS = 0.0272;

/** Vishay's VEML6031X00 light sensor. It converts once for each reading. */
export class VEML6031X00Manager extends LightSensorManager {
  /** @internal */
  static readonly chip = {
    name: 'veml6031x00',
    kind: 'lightSensor',
    addresses: [0x29],
    signature: { marks: [IDENTITY] },
    settings: {
      face: axisSchema().optional(),
      gain: oneOf(GAINS).default(0.5),
      integrationMs: oneOf(TIMES_MS).default(6.25),
      quarterDiode: flag().default(true),
    },
  } as const satisfies Chip;

  readonly #registers: Registers;
  readonly #settings: readonly [Bits, Bits];
  readonly #integrationMs: number;
  #mayHoldOldSample = true;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: VEML6031X00Options) {
    const parsed = parseI2COptions(VEML6031X00Manager.chip, options);
    const { gain, integrationMs, quarterDiode } = parsed;
    super(parsed, ((LUX_PER_COUNT_AT_100_MS * (100 / integrationMs)) / gain) * (quarterDiode ? 4 : 1));
    this.#registers = this.connect(parsed);
    this.#integrationMs = integrationMs;
    this.#settings = [
      // Each trigger writes the low bits again.
      { register: CONFIG_0, value: (TIMES_MS.indexOf(integrationMs) << 4) | TRIGGERED_MODE, mask: 0x70 },
      {
        register: CONFIG_1,
        value: (quarterDiode ? QUARTER_DIODE : 0) | (GAINS.indexOf(gain) << 3) | ALWAYS_SET,
      },
    ];
  }

  /** @internal */
  protected async configure(): Promise<void> {
    await this.#registers.identify(IDENTITY);
    await this.#registers.apply(this.#settings);
    this.#mayHoldOldSample = true;
  }

  /** @internal */
  protected verify(): Promise<void> {
    return this.#registers.expect(this.#settings);
  }

  /** @internal */
  protected async convert(): Promise<void> {
    // Reading the status clears a ready flag that an earlier program, or a failed call, left set.
    if (this.#mayHoldOldSample) await this.#registers.read(STATUS, 1);
    this.#mayHoldOldSample = true;
    await this.#registers.write(CONFIG_0, this.#settings[0].value | TRIGGER);
    await this.clock.sleep(this.#integrationMs);
    await this.#registers.waitFor(READY, 2, this.#integrationMs + 40, 'a conversion to finish');
    this.#mayHoldOldSample = false;
  }

  /** @internal */
  protected async readCounts(): Promise<number> {
    return uint16LE(await this.#registers.read(LIGHT, 2), 0);
  }
}
