import { clamp } from '../../math/vector';
import { railOf } from '../hardware/power-system';
import { ConversionTimer } from '../hardware/sensing';
import { WordModel } from '../hardware/word-model';

const [CONFIG, SHUNT, BUS, POWER, CURRENT, CALIBRATION] = [0, 1, 2, 3, 4, 5];
const [OVERFLOW, READY] = [1, 2];

function conversionMs(code: number): number {
  return code & 8 ? 0.532 * 2 ** (code & 7) : ([0.084, 0.148, 0.276, 0.532][code & 3] ?? 0);
}

/** The INA219. It samples its rail as it is at the transfer, without averaging. Frozen, it stops converting. */
export class Model extends WordModel {
  protected readonly isHighByteFirst = true;
  readonly #rail = railOf(this.context);
  readonly #timer = new ConversionTimer();
  #hasConverted = false;

  reset(): void {
    this.words.fill(0);
    this.writeWord(CONFIG, 0x399f);
  }

  protected writeWord(address: number, word: number): void {
    if (address === CALIBRATION) this.words[CALIBRATION] = word & 0xfffe;
    if (address !== CONFIG) return;
    if (word & 0x8000) {
      this.reset();
      return;
    }
    this.words[CONFIG] = word;
    this.words[BUS] = this.get(BUS) & ~READY;
    const cycleMs = (word & 1 ? conversionMs(word >> 3) : 0) + (word & 2 ? conversionMs(word >> 7) : 0);
    if (cycleMs === 0) this.#timer.stop();
    else this.#timer.start(this.context.clock.now() + cycleMs, word & 4 ? cycleMs : Infinity);
  }

  protected override readWord(address: number): number {
    if (address === POWER) this.words[BUS] = this.get(BUS) & ~READY;
    return this.get(address);
  }

  protected catchUp(): void {
    const { clock, faults, environment, entry, random, errors } = this.context;
    if (this.#timer.latest(clock.now()) === undefined || (faults.has('freeze') && this.#hasConverted)) return;
    this.#hasConverted = true;
    const config = this.get(CONFIG);
    const isSunlit = this.#rail === 'solar' && environment.world.sun() !== null;
    const digitise = (counts: number, low: number, high: number): number =>
      clamp(Math.round(counts + 0.3 * errors.noiseFactor * random.normal()), low, high);
    const shuntVolts = faults.has('saturate')
      ? 1
      : environment.power.amps(this.#rail, isSunlit) * Number(entry.shuntOhms);
    const shuntRange = 4000 << ((config >> 11) & 3);
    const shunt = digitise(shuntVolts / 10e-6, -shuntRange, shuntRange);
    const bus = digitise(
      environment.power.volts(this.#rail, isSunlit) / 0.004,
      0,
      config & 0x2000 ? 8000 : 4000,
    );
    const current = Math.trunc((shunt * this.get(CALIBRATION)) / 4096);
    this.words[SHUNT] = shunt;
    this.words[CURRENT] = current;
    this.words[POWER] = (Math.abs(current) * bus) / 5000;
    this.words[BUS] = (bus << 3) | READY | (Math.abs(current) > 0x7fff ? OVERFLOW : 0);
  }
}
