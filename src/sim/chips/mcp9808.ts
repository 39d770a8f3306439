import { ConversionTimer, senseCelsius } from '../hardware/sensing';
import { WordModel } from '../hardware/word-model';

const [CONFIG, UPPER, LOWER, CRITICAL, AMBIENT, MANUFACTURER, DEVICE, RESOLUTION] = [1, 2, 3, 4, 5, 6, 7, 8];
const [SHUTDOWN, CRITICAL_LOCK, WINDOW_LOCK] = [0x100, 0x80, 0x40];

/** The MCP9808. It reads 0 until its first conversion. Its alert pin is not modelled. */
export class Model extends WordModel {
  protected readonly isHighByteFirst = true;
  readonly #timer = new ConversionTimer();
  #resolution = 3;
  #frozenC: number | undefined;

  reset(): void {
    this.words.fill(0);
    this.words[MANUFACTURER] = 0x0054;
    this.words[DEVICE] = 0x0400;
    this.#setResolution(3);
  }

  /** The resolution register alone is one byte wide. */
  override write(bytes: Uint8Array): void {
    super.write(bytes);
    if (this.pointer === RESOLUTION && bytes[1] !== undefined) this.#setResolution(bytes[1] & 3);
  }

  protected override readWord(address: number): number {
    return address === RESOLUTION ? this.#resolution << 8 : this.get(address);
  }

  protected writeWord(address: number, word: number): void {
    const locks = this.get(CONFIG) & (CRITICAL_LOCK | WINDOW_LOCK);
    if (address === CONFIG) this.words[CONFIG] = (word & 0x07cf) | locks;
    const isLocked = locks & (address === CRITICAL ? CRITICAL_LOCK : WINDOW_LOCK);
    if (address >= UPPER && address <= CRITICAL && !isLocked) this.words[address] = word & 0x1ffc;
  }

  protected catchUp(): void {
    if (this.#timer.latest(this.context.clock.now()) === undefined || this.get(CONFIG) & SHUTDOWN) return;
    const celsius = senseCelsius(this.context, 0.02);
    this.#frozenC = this.context.faults.has('freeze') ? (this.#frozenC ?? celsius) : undefined;
    const step = 8 >> this.#resolution;
    const counts = Math.round(((this.#frozenC ?? celsius) * 16) / step) * step;
    const over = (limit: number): number => counts - ((this.get(limit) << 19) >> 19);
    const flags =
      (over(CRITICAL) >= 0 ? 0x8000 : 0) | (over(UPPER) > 0 ? 0x4000 : 0) | (over(LOWER) < 0 ? 0x2000 : 0);
    this.words[AMBIENT] = flags | (counts & 0x1fff);
  }

  #setResolution(code: number): void {
    const periodMs = [30, 65, 130, 250][code] ?? 0;
    this.#resolution = code;
    this.#timer.start(this.context.clock.now() + periodMs, periodMs);
  }
}
