import { Countdown } from '../hardware/countdown';
import { PinModel } from '../hardware/pins';

/** A watchdog circuit. Only an edge feeds it, so a pin that is left asserted does not. */
export class Model extends PinModel {
  readonly countdown = new Countdown(this.context.clock);
  #wasAsserted = false;

  protected override onLevel(): void {
    if (this.isAsserted && !this.#wasAsserted) this.countdown.feed();
    this.#wasAsserted = this.isAsserted;
  }
}
