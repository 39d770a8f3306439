import { PinModel } from '../hardware/pins';

/** A load switch. It passes power while its pin is asserted. */
export class Model extends PinModel {
  /** Set by the board's wiring. */
  onSwitch: (() => void) | undefined;

  protected override onLevel(): void {
    this.onSwitch?.();
  }
}
