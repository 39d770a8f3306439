import { clamp } from '../../math/vector';
import { ConversionTimer, senseCelsius } from '../hardware/sensing';
import { WordModel } from '../hardware/word-model';

const [RESULT, CONFIGURATION, LOW_LIMIT, HIGH_LIMIT] = [0, 1, 2, 3];
const [SHUTDOWN, EXTENDED, WRITABLE, READ_ONLY] = [0x0100, 0x0010, 0x1fd0, 0x6020];
const PERIOD_MS_BY_CODE = [4000, 1000, 250, 125];
const CONVERSION_MS = 26;

/** The TMP112. It reads 0 until its first conversion. One-shot mode and the alert are not modelled. */
export class Model extends WordModel {
  protected readonly isHighByteFirst = true;
  readonly #timer = new ConversionTimer();
  #frozenC: number | undefined;

  reset(): void {
    this.words.set([0, 0, 0x4b00, 0x5000]);
    this.writeWord(CONFIGURATION, 0x0080);
  }

  /** Only the pointer's lowest two bits count. */
  protected override readWord(address: number): number {
    return this.get(address & 3);
  }

  protected writeWord(address: number, word: number): void {
    if (address === LOW_LIMIT || address === HIGH_LIMIT) this.words[address] = word & 0xfff8;
    if (address !== CONFIGURATION) return;
    this.words[CONFIGURATION] = (word & WRITABLE) | READ_ONLY;
    if (word & SHUTDOWN) this.#timer.stop();
    else this.#timer.start(this.context.clock.now() + CONVERSION_MS, PERIOD_MS_BY_CODE[(word >> 6) & 3]);
  }

  protected catchUp(): void {
    if (this.#timer.latest(this.context.clock.now()) === undefined) return;
    const celsius = senseCelsius(this.context, 0.02);
    this.#frozenC = this.context.faults.has('freeze') ? (this.#frozenC ?? celsius) : undefined;
    const counts = Math.round((this.#frozenC ?? celsius) * 16);
    this.words[RESULT] =
      this.get(CONFIGURATION) & EXTENDED ? (counts << 3) | 1 : clamp(counts, -2048, 2047) << 4;
  }
}
