import type { MagnetometerProto } from '../../../protos/magnetometer';
import type { MagnetorquerProto } from '../../../protos/magnetorquer';
import type { Vec3 } from '../../../protos/reading';
import { add, addScaled, distance, scale, ZERO } from '../../math/vector';
import type { Board } from '../board';
import { failWithCause, notJudged, type Outcome } from './finding';

/** What a coil did to a magnetometer, scaled to full level. */
export interface CoilResponse {
  /** Half the difference between driving it forwards and backwards. */
  fieldUt: Vec3;
  /** What the two directions have in common, against off. Zero for a sound coil. */
  imbalanceUt: Vec3;
  /** A field below this could be noise. */
  limitUt: number;
}

/** Symmetric in time, so that a drifting field cancels. */
const CYCLE = [1, 0, -1, -1, 0, 1];
const CYCLE_COUNT = 12;
/** For a magnetometer set so slow that twelve would take minutes. */
const [SLOW_SAMPLE_MS, SLOW_CYCLE_COUNT] = [150, 4];
/** Shares of full level. The lower ones are for a coil that saturates the magnetometer. */
const LEVELS = [1, 1 / 4, 1 / 16];
const SETTLE_MS = 10;
const STANDARD_ERRORS = 6;
/** Currents in nearby wires make fields of about this size. */
const SMALLEST_LIMIT_UT = 0.05;

const mean = (vectors: readonly Vec3[]): Vec3 => scale(vectors.reduce(add, ZERO), 1 / vectors.length);

function summarise(cycles: readonly { odd: Vec3; even: Vec3 }[]): CoilResponse {
  const fieldUt = mean(cycles.map(({ odd }) => odd));
  const squares = cycles.reduce((sum, { odd }) => sum + distance(odd, fieldUt) ** 2, 0);
  const standardErrorUt = Math.sqrt(squares / (3 * (cycles.length - 1) * cycles.length));
  const limitUt = Math.max(SMALLEST_LIMIT_UT, STANDARD_ERRORS * standardErrorUt);
  return { fieldUt, imbalanceUt: mean(cycles.map(({ even }) => even)), limitUt };
}

/** Pulses coils, one at a time, and leaves each off. */
export class CoilPulser {
  readonly #board: Board;
  readonly #signal: AbortSignal | undefined;

  constructor(board: Board, signal: AbortSignal | undefined) {
    this.#board = board;
    this.#signal = signal;
  }

  /** Tries the driver alone, both ways. Gives an outcome only if that did not work. */
  async exercise(coil: MagnetorquerProto): Promise<Outcome | undefined> {
    try {
      return (await this.#drive(coil, 1, 0)) ?? (await this.#drive(coil, -1, 0));
    } finally {
      await coil.off();
    }
  }

  /** Gives the coil's response, or else why there is none. */
  async measure(coil: MagnetorquerProto, magnetometer: MagnetometerProto): Promise<CoilResponse | Outcome> {
    try {
      for (const level of LEVELS) {
        const result = await this.#measureAt(level, coil, magnetometer);
        if (result !== 'saturated') return result;
      }
      return notJudged(`it saturates ${magnetometer.name}, even at a low level`);
    } finally {
      await coil.off();
    }
  }

  async #measureAt(
    level: number,
    coil: MagnetorquerProto,
    magnetometer: MagnetometerProto,
  ): Promise<CoilResponse | Outcome | 'saturated'> {
    const cycleCount = magnetometer.maxSampleAgeMs > SLOW_SAMPLE_MS ? SLOW_CYCLE_COUNT : CYCLE_COUNT;
    const cycles = [];
    while (cycles.length < cycleCount) {
      let [odd, even] = [ZERO, ZERO];
      for (const sign of CYCLE) {
        const trouble = await this.#drive(coil, sign * level, magnetometer.maxSampleAgeMs);
        if (trouble) return trouble;
        const field = await magnetometer.getMagneticField();
        if (!field) return notJudged(`${magnetometer.name} stopped giving readings`);
        if (field.saturated) return 'saturated';
        odd = addScaled(odd, field.value, sign / (4 * level));
        even = addScaled(even, field.value, (sign === 0 ? -2 : 1) / (4 * level));
      }
      cycles.push({ odd, even });
    }
    return summarise(cycles);
  }

  async #drive(coil: MagnetorquerProto, level: number, holdMs: number): Promise<Outcome | undefined> {
    this.#signal?.throwIfAborted();
    const obstacle = this.#board.coilObstacle();
    if (obstacle !== undefined) return notJudged(obstacle);
    if (!(await coil.setDipole(level * coil.maxDipole))) return failWithCause(coil, 'it cannot be driven');
    await this.#board.clock.sleep(SETTLE_MS + holdMs, this.#signal);
    this.#signal?.throwIfAborted();
    return undefined;
  }
}
