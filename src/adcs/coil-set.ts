import { DeviceState } from '../../protos/device';
import type { MagnetorquerProto } from '../../protos/magnetorquer';
import type { Vec3 } from '../../protos/reading';
import { clamp, dot } from '../math/vector';

const isWorking = (coil: MagnetorquerProto): boolean => coil.getState() === DeviceState.Initialized;

/** A board's coils, driven as one three-axis actuator by whichever of them work. */
export class CoilSet {
  constructor(readonly coils: readonly MagnetorquerProto[]) {}

  /** What the working coils can give along body x, y and z, in A·m². */
  maxDipole(): Vec3 {
    return this.#sum((coil, component) => (isWorking(coil) ? Math.abs(component) * coil.maxDipole : 0));
  }

  /** What the chips last confirmed, in A·m². */
  dipole(): Vec3 {
    return this.#sum((coil, component) => (isWorking(coil) ? component * coil.dipole : 0));
  }

  /** Coils on one axis share its dipole in proportion to their strength. */
  drive(dipole: Vec3): Promise<unknown> {
    const max = this.maxDipole();
    const share = (axis: 0 | 1 | 2): number => (max[axis] > 0 ? clamp(dipole[axis] / max[axis], -1, 1) : 0);
    const shares: Vec3 = [share(0), share(1), share(2)];
    return Promise.all(
      this.coils.filter(isWorking).map((coil) => coil.setDipole(dot(shares, coil.axis) * coil.maxDipole)),
    );
  }

  /** Level zero, for a measurement. A failed coil is left to its manager, which keeps trying to stop it. */
  pause(): Promise<unknown> {
    return Promise.all(
      this.coils.filter((coil) => coil.mayBeEnergised && isWorking(coil)).map((coil) => coil.setDipole(0)),
    );
  }

  /** Level zero and standby. */
  off(): Promise<unknown> {
    return Promise.all(
      this.coils.filter((coil) => coil.mayBeEnergised || isWorking(coil)).map((coil) => coil.off()),
    );
  }

  #sum(term: (coil: MagnetorquerProto, component: number) => number): Vec3 {
    let [x, y, z] = [0, 0, 0];
    for (const coil of this.coils) {
      x += term(coil, coil.axis[0]);
      y += term(coil, coil.axis[1]);
      z += term(coil, coil.axis[2]);
    }
    return [x, y, z];
  }
}
