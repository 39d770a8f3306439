import { senseLight } from '../hardware/light';
import { ConversionTimer } from '../hardware/sensing';
import { WordModel } from '../hardware/word-model';

const [CONFIG, LAST_WRITABLE, LIGHT, WHITE, IDENTITY] = [0, 3, 4, 5, 7];
const GAINS = [1, 2, 1 / 8, 1 / 4];
const TIMES_MS: Readonly<Record<number, number>> = { 12: 25, 8: 50, 0: 100, 1: 200, 2: 400, 3: 800 };

/** The VEML7700. It is shut down at power-on. Its thresholds and power saving are not modelled. */
export class Model extends WordModel {
  protected readonly isHighByteFirst = false;
  readonly #timer = new ConversionTimer();
  #frozen: number | undefined;

  reset(): void {
    this.words.fill(0);
    this.words[IDENTITY] = 0xc481;
    this.writeWord(CONFIG, 0x0001);
  }

  protected writeWord(address: number, word: number): void {
    if (address <= LAST_WRITABLE) this.words[address] = word;
    if (address !== CONFIG) return;
    if (word & 1) this.#timer.stop();
    else this.#timer.start(this.context.clock.now() + 2.5 + this.#integrationMs(), this.#integrationMs());
  }

  protected catchUp(): void {
    if (this.#timer.latest(this.context.clock.now()) === undefined) return;
    const gain = GAINS[(this.get(CONFIG) >> 11) & 3] ?? 1;
    const counts = senseLight(this.context, 6.72 / (this.#integrationMs() * gain));
    this.#frozen = this.context.faults.has('freeze') ? (this.#frozen ?? counts) : undefined;
    this.words[LIGHT] = this.words[WHITE] = this.#frozen ?? counts;
  }

  #integrationMs(): number {
    return TIMES_MS[(this.get(CONFIG) >> 6) & 15] ?? 100;
  }
}
