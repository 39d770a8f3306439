import type { MagnetorquerProto } from '../../../protos/magnetorquer';
import { CoilSet } from '../../adcs/coil-set';
import { isWorking, troubleOf } from '../gauge';
import { NackError } from '../parameters';
import { COIL_ROWS, pointsTo } from './faces';

/** A board's coils as the six rows of Test mode. A row drives every coil whose `axis` points its way. */
export class CoilRows {
  /** All the coils. */
  readonly set: CoilSet;
  readonly #rows: readonly MagnetorquerProto[][];
  #percents = COIL_ROWS.map(() => 0);

  constructor(coils: readonly MagnetorquerProto[]) {
    this.set = new CoilSet(coils);
    this.#rows = COIL_ROWS.map((face) => coils.filter(({ axis }) => pointsTo(axis, face)));
  }

  /** What each row is set to. */
  get percents(): readonly number[] {
    return this.#percents;
  }

  /** Takes a level for each row. One that cannot be driven takes 0. */
  hold(percents: readonly number[]): void {
    this.#percents = this.#rows.map((coils, row) => (coils.some(isWorking) ? (percents[row] ?? 0) : 0));
  }

  /** Refuses a level other than 0 for a row that cannot be driven. */
  check(percents: readonly number[], firstRow: number): void {
    percents.forEach((percent, i) => {
      const coils = this.#rows[firstRow + i] ?? [];
      if (percent === 0 || coils.some(isWorking)) return;
      const why = coils.length > 0 ? `cannot be driven: ${coils.map(troubleOf).join('; ')}` : 'has no coil';
      throw new NackError('not-allowed', `row ${firstRow + i} (${COIL_ROWS[firstRow + i] ?? ''}) ${why}`);
    });
  }

  /** Drives the coils at the levels held. Gives those that did not confirm. */
  async drive(): Promise<MagnetorquerProto[]> {
    const unconfirmed: MagnetorquerProto[] = [];
    const drive = async (coil: MagnetorquerProto, percent: number): Promise<void> => {
      if (percent === 0 && !coil.mayBeEnergised) return;
      if (!(await coil.setDipole((percent / 100) * coil.maxDipole))) unconfirmed.push(coil);
    };
    await Promise.all(
      this.#rows.flatMap((coils, row) =>
        coils.filter(isWorking).map((coil) => drive(coil, this.#percents[row] ?? 0)),
      ),
    );
    return unconfirmed;
  }

  /** Zeroes the rows whose coils have been switched off behind its back, as by a fault, so that none restarts. */
  dropStopped(): void {
    this.hold(
      this.#rows.map((coils, row) =>
        coils.some(({ dipole }) => dipole !== 0) ? (this.#percents[row] ?? 0) : 0,
      ),
    );
  }

  /** Zeroes every row, and switches the coils off. */
  async off(): Promise<void> {
    this.hold([]);
    await this.set.off();
  }
}
