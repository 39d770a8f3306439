import { PinModel } from '../hardware/pins';

/** A burn wire. It is on while its pin is asserted, and never melts through. */
export class Model extends PinModel {
  get isEnergised(): boolean {
    return this.isAsserted;
  }
}
