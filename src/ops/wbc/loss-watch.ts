import type { DeviceProto } from '../../../protos/device';
import type { Adcs } from '../adcs/adcs';
import { isWorking, troubleOf } from '../gauge';
import { CONTROLS, SENSORS, type WbcSettings } from './settings';

/** Notes the sun sensors and coils in use, and tells of one that has stopped working since. */
export class LossWatch {
  readonly #places: { isInUse: () => boolean; device: () => DeviceProto | undefined; hasWorked?: boolean }[];

  constructor({ sensors, owner }: Adcs, { sensorSelect, controlSelect }: WbcSettings) {
    const selects = (bit: number) => (): boolean => (sensorSelect.get() & bit) !== 0;
    const isControlling = (): boolean => controlSelect.get() !== CONTROLS.None;
    this.#places = [
      ...sensors.coarseSun.map((gauge) => ({ isInUse: selects(SENSORS.css), device: () => gauge.device })),
      { isInUse: selects(SENSORS.fss), device: () => sensors.fineSun.device },
      ...owner.coils.set.coils.map((coil) => ({ isInUse: isControlling, device: () => coil })),
    ];
  }

  forget(): void {
    for (const place of this.#places) place.hasWorked = false;
  }

  /** The first loss, if there is one. */
  look(): string | undefined {
    let loss: string | undefined;
    for (const place of this.#places) {
      const device = place.device();
      if (!device || !place.isInUse()) place.hasWorked = false;
      else if (isWorking(device)) place.hasWorked = true;
      else if (place.hasWorked) loss ??= troubleOf(device);
    }
    return loss;
  }
}
