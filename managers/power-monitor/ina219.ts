import { HardwareError } from '../../protos/errors';
import type { PowerMonitorProto, Rail } from '../../protos/power-monitor';
import type { Reading } from '../../protos/reading';
import { type Chip, type I2CDeviceOptions, parseI2COptions } from '../core/chip';
import { reading } from '../core/data-checks';
import { DeviceManager } from '../core/device-manager';
import { wrongChip } from '../core/registers';
import { between, oneOf } from '../core/schema';
import { checkedWord, signed, Words } from '../core/words';

/** Options for the INA219. */
export interface INA219Options extends I2CDeviceOptions {
  /** The shunt's resistance. Breakouts have 0.1, and PROVES boards 0.002, so there is no default. */
  shuntOhms: number;
  /** What it measures. Default: `battery` if that is the device's name. */
  rail?: Rail;
  /** Has the chip work out the current, in steps of this size. Default: the shunt's voltage over `shuntOhms`. */
  currentStepMa?: number;
}

const [CONFIG, SHUNT, BUS, POWER, CURRENT, CALIBRATION] = [0, 1, 2, 3, 4, 5];
const [RESET, CONFIG_AFTER_RESET] = [0x8000, 0x399f];
/** 32 V and ±320 mV ranges, both converted continuously as means of 16 samples, which smooths switching ripple. */
const SETTINGS = 0x3e67;
/** Two conversions of 8.51 ms, with room for a slow oscillator. */
const CYCLE_MS = 25;
const [OVERFLOW, READY] = [0x01, 0x02];
const VOLTS_PER_SHUNT_COUNT = 10e-6;
const VOLTS_PER_BUS_COUNT = 0.004;
const FULL_SCALE_SHUNT_COUNTS = 32_000;
const FULL_SCALE_BUS_COUNTS = 8000;

/** Without a step, the current register copies the shunt's. The small term undoes rounding in the division. */
function calibrationFor({
  shuntOhms,
  currentStepMa,
}: Pick<INA219Options, 'shuntOhms' | 'currentStepMa'>): number {
  return currentStepMa === undefined ? 4096 : Math.floor(40.96 / (currentStepMa * shuntOhms) + 1e-6);
}

/** TI's INA219 voltage and current monitor. */
export class INA219Manager extends DeviceManager implements PowerMonitorProto {
  /** @internal */
  static readonly chip = {
    name: 'ina219',
    kind: 'powerMonitor',
    addresses: [0x40, 0x41, 0x44, 0x45],
    signature: {
      marks: [{ register: CONFIG, length: 2, value: [CONFIG_AFTER_RESET, SETTINGS] }],
      doubt: 'it has no identity register, but its settings are an INA219’s',
      placeholders: {
        shuntOhms: { value: 0.1, meaning: 'the shunt’s resistance: R100 is 0.1, R002 is 0.002' },
      },
    },
    settings: {
      shuntOhms: between(0.0001, 100, 'Ω, such as 0.1 for a shunt marked R100'),
      rail: oneOf(['battery', 'solar', '5v', '3v3']).optional(),
      currentStepMa: between(0.0001, 1000, 'mA').optional(),
    },
    conflict: (settings: INA219Options) => {
      const calibration = calibrationFor(settings);
      if (calibration >= 2 && calibration <= 0xfffe) return undefined;
      const message = `with this shunt it needs a calibration of ${calibration}; expected a step that gives 2 to 65534`;
      return { path: ['currentStepMa'], message };
    },
  } as const satisfies Chip;

  /** {@inheritDoc PowerMonitorProto.rail} */
  readonly rail: Rail | undefined;
  readonly #words: Words;
  readonly #shuntOhms: number;
  readonly #calibration: number;
  readonly #usesCurrentRegister: boolean;
  readonly #bus = this.#output(BUS, 512);
  readonly #shunt = this.#output(SHUNT, 100);
  readonly #current = this.#output(CURRENT, 100);
  /** When the ready flag must be back. Until the flag has been seen to work, its absence proves nothing. */
  #readyDueMs = Infinity;

  /** Touches no hardware. A bad option throws a TypeError. */
  constructor(options: INA219Options) {
    const parsed = parseI2COptions(INA219Manager.chip, options);
    super(parsed);
    this.rail = parsed.rail ?? (parsed.name.toLowerCase() === 'battery' ? 'battery' : undefined);
    this.#words = new Words(this.connect(parsed), 'high');
    this.#shuntOhms = parsed.shuntOhms;
    this.#calibration = calibrationFor(parsed) & ~1;
    this.#usesCurrentRegister = parsed.currentStepMa !== undefined;
  }

  /** {@inheritDoc PowerMonitorProto.getBusVoltage} */
  getBusVoltage(): Promise<Reading<number> | null> {
    return this.perform(async () => {
      const counts = (await this.#bus()) >> 3;
      if (counts > FULL_SCALE_BUS_COUNTS) {
        throw new HardwareError('bad-data', 'it reports over 32 V, beyond its range. Check for a noisy bus.');
      }
      return reading(counts * VOLTS_PER_BUS_COUNT, this.clock.now(), counts === FULL_SCALE_BUS_COUNTS);
    });
  }

  /** {@inheritDoc PowerMonitorProto.getShuntVoltage} */
  getShuntVoltage(): Promise<Reading<number> | null> {
    return this.perform(() => this.#acrossShunt(VOLTS_PER_SHUNT_COUNT));
  }

  /** {@inheritDoc PowerMonitorProto.getCurrent} */
  getCurrent(): Promise<Reading<number> | null> {
    const maPerShuntCount = (1000 * VOLTS_PER_SHUNT_COUNT) / this.#shuntOhms;
    return this.perform(async () => {
      const fromShunt = await this.#acrossShunt(maPerShuntCount);
      if (!this.#usesCurrentRegister) return fromShunt;
      const counts = signed(await this.#current());
      // Past 16 bits the chip's product is meaningless, and the shunt's voltage is still right.
      if ((await this.#words.read(BUS)) & OVERFLOW) return fromShunt;
      return { ...fromShunt, value: (counts * maPerShuntCount * 4096) / this.#calibration };
    });
  }

  /**
   * The chip has no identity register, so its reset value stands in for one.
   * @internal
   */
  protected async configure(): Promise<void> {
    await this.#words.write(CONFIG, RESET);
    await this.clock.sleep(1);
    const config = await this.#words.read(CONFIG);
    if (config !== CONFIG_AFTER_RESET) throw wrongChip(CONFIG, config, CONFIG_AFTER_RESET);
    await this.#words.write(CALIBRATION, this.#calibration);
    await this.#words.write(CONFIG, SETTINGS);
    await this.clock.sleep(CYCLE_MS);
  }

  /**
   * A quiet rail never changes, so a stopped converter shows only in the ready flag. Reading the power clears it.
   * @internal
   */
  protected async verify(): Promise<void> {
    await this.#words.expect(CONFIG, SETTINGS);
    await this.#words.expect(CALIBRATION, this.#calibration);
    const isDue = this.clock.now() >= this.#readyDueMs;
    if ((await this.#words.read(BUS)) & READY) {
      await this.#words.read(POWER).finally(() => (this.#readyDueMs = this.clock.now() + CYCLE_MS));
    } else if (isDue) {
      throw new HardwareError('not-ready', 'it has stopped converting. Cycle its power.');
    }
  }

  async #acrossShunt(unitsPerCount: number): Promise<Reading<number>> {
    const counts = signed(await this.#shunt());
    return reading(counts * unitsPerCount, this.clock.now(), Math.abs(counts) >= FULL_SCALE_SHUNT_COUNTS);
  }

  #output(register: number, jump: number): () => Promise<number> {
    return checkedWord(
      () => this.#words.read(register),
      () => this.verify(),
      jump,
    );
  }
}
