import type { ChipContext, ChipModel } from '../hardware/chip-model';
import { Countdown } from '../hardware/countdown';

const MAGIC_CLOSE = 'V'.charCodeAt(0);

/** The kernel's watchdog. Each write feeds it, apart from the letter V, which stands for a disarming close. */
export class Model implements ChipModel {
  readonly countdown: Countdown;

  constructor({ clock }: ChipContext) {
    this.countdown = new Countdown(clock);
  }

  reset(): void {
    // The countdown is the kernel's, and goes on whatever happens to the file.
  }

  write(bytes: Uint8Array): void {
    if (bytes[0] === MAGIC_CLOSE) this.countdown.disarm();
    else this.countdown.feed();
  }

  read(length: number): Uint8Array {
    return new Uint8Array(length);
  }
}
