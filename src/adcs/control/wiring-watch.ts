import type { Mat3, Vec3 } from '../../../protos/reading';
import { transform } from '../../math/matrix';
import { cross, dot, interpolate, norm, RAD_PER_DEG, scale, subtract } from '../../math/vector';
import { AxisFit, LAST, NEXT, type Axis } from './axis-fit';

/** One control cycle, from one pair of raw samples to the next. */
export interface DrivenInterval {
  /** Between the samples. */
  seconds: number;
  /** The gyro at each end, in rad/s. */
  rates: readonly [Vec3, Vec3];
  /** The magnetometer at each end, in µT. */
  fields: readonly [Vec3, Vec3];
  /** What the coils were told, in A·m². */
  dipole: Vec3;
  /** For how long, from the start of the interval. */
  driveSeconds: number;
}

/** One of the six products in m × B: that coil, in that component of the field, turns the craft about that axis. */
interface Term {
  gyro: Axis;
  coil: Axis;
  field: Axis;
  /** The fitted response in standard errors: negative if it is backwards, and 0 if the coils cannot be its cause. */
  score: number;
}

/** One mistake that a builder can make. */
interface Suspect {
  advice: string;
  reverses: (term: Term) => boolean;
  /** In how many stretches of time it was the best explanation. */
  strikes: number;
}

const AXES = [0, 1, 2] as const;
// Evidence is weighed at each interval, and kept until it is clear: a heavy craft responds only faintly.
const VERDICT_INTERVAL_S = 60;
const MAX_WINDOW_S = 1200;
// In standard errors: for the weaker of two reversed terms, and for a suspect's terms together.
const MIN_TERM_SCORE = 3;
const MIN_SUSPECT_SCORE = 10;
// Nor is anything amiss while the energy follows the coils' work to within this share.
const ENERGY_TOLERANCE = 0.3;
// Without an inertia there is no energy to check, so chance fits are likelier.
const STRIKES_FOR_ALARM = { withInertia: 2, without: 3 };
// Nor does anything then expose the errors that fast nutation puts into the fit.
const MAX_RATE_WITHOUT_INERTIA_RAD_PER_S = 60 * RAD_PER_DEG;
// A fitted inertia that is further than this factor from the stated one is not the coils' doing.
const INERTIA_TOLERANCE = 2;
// Without a stated one, it must lie between a small 1U's and a 12U's.
const CUBESAT_INERTIA_KG_M2 = { least: 0.0005, most: 0.3 };
const TESLA_PER_MICROTESLA = 1e-6;

function listSuspects(): Suspect[] {
  const perAxis = AXES.flatMap((axis): Omit<Suspect, 'strikes'>[] => {
    const name = 'xyz'.charAt(axis);
    return [
      { advice: `the wiring and \`axis\` of the ${name} coil`, reverses: (term) => term.coil === axis },
      {
        advice: `the sign of ${name} in the magnetometer's \`axes\``,
        reverses: (term) => term.field === axis,
      },
      { advice: `the sign of ${name} in the IMU's \`axes\``, reverses: (term) => term.gyro === axis },
    ];
  });
  // Two or three mistakes together can pass for one other.
  const single = perAxis.map((suspect) => ({
    ...suspect,
    advice: `${suspect.advice}, then the other coils and axes`,
  }));
  const all = {
    advice: "the wiring and `axis` of every coil, and the magnetometer's `axes`",
    reverses: () => true,
  };
  return [...single, all].map((suspect) => ({ ...suspect, strikes: 0 }));
}

const isAlike = (a: number, b: number): boolean => a < INERTIA_TOLERANCE * b && b < INERTIA_TOLERANCE * a;

/** How strongly the terms speak for a suspect; 0 unless at least two of those that it reverses are backwards. */
function weigh(suspect: Suspect, terms: readonly Term[]): number {
  const scores = terms.filter(suspect.reverses).map((term) => -term.score);
  const backwardsCount = scores.filter((score) => score > MIN_TERM_SCORE).length;
  return backwardsCount >= 2 ? scores.reduce((sum, score) => sum + score) : 0;
}

/**
 * Checks that each coil turns the craft the way that it should. A reversed coil or a mirrored sensor axis reverses
 * two of the six terms of m × B, and which two tells them apart. A craft that cannot turn gives no evidence.
 */
export class WiringWatch {
  readonly #inertia: Mat3 | undefined;
  readonly #fits = [new AxisFit(0), new AxisFit(1), new AxisFit(2)] as const;
  readonly #suspects = listSuspects();
  /** In joules: all the work that the coils should have done, and the change in energy that it does not explain. */
  #energy = { exchanged: 0, unexplained: 0 };
  #windowS = 0;
  #nextVerdictS = VERDICT_INTERVAL_S;

  constructor(inertia: Mat3 | undefined) {
    this.#inertia = inertia;
  }

  /** Drops the evidence gathered since the last verdict, because something else has moved the craft. */
  reset(): void {
    if (this.#windowS > 0) for (const fit of this.#fits) fit.clear();
    this.#energy = { exchanged: 0, unexplained: 0 };
    this.#windowS = 0;
    this.#nextVerdictS = VERDICT_INTERVAL_S;
  }

  /** Takes one cycle. Returns what to check once the evidence is clear. */
  update({ seconds, rates, fields, dipole, driveSeconds }: DrivenInterval): string | undefined {
    const rate = interpolate(rates[0], rates[1], 0.5);
    if (!this.#inertia && norm(rate) > MAX_RATE_WITHOUT_INERTIA_RAD_PER_S) return undefined;
    const field = interpolate(fields[0], fields[1], driveSeconds / seconds / 2);
    const impulse = scale(dipole, driveSeconds * TESLA_PER_MICROTESLA);
    for (const fit of this.#fits)
      fit.add(rate, field, impulse, seconds, rates[1][fit.axis] - rates[0][fit.axis]);
    if (this.#inertia) {
      const work = dot(rate, cross(impulse, field));
      const gained = dot(subtract(rates[1], rates[0]), transform(this.#inertia, rate));
      this.#energy.exchanged += Math.abs(work);
      this.#energy.unexplained += gained - work;
    }
    if ((this.#windowS += seconds) < this.#nextVerdictS) return undefined;
    this.#nextVerdictS += VERDICT_INTERVAL_S;
    return this.#judge();
  }

  #judge(): string | undefined {
    const terms = AXES.flatMap((gyro) => [
      { gyro, coil: NEXT[gyro], field: LAST[gyro], score: this.#score(gyro, 0) },
      { gyro, coil: LAST[gyro], field: NEXT[gyro], score: this.#score(gyro, 1) },
    ]);
    const isAmiss =
      !this.#inertia || Math.abs(this.#energy.unexplained) > ENERGY_TOLERANCE * this.#energy.exchanged;
    const likely = this.#suspects
      .filter((suspect) => isAmiss && weigh(suspect, terms) > MIN_SUSPECT_SCORE)
      .sort((a, b) => weigh(b, terms) - weigh(a, terms));
    // Chance most often fits the suspect that takes in every term. If it is the cause, the rate soon climbs anyway.
    if (!this.#inertia && likely[0] === this.#suspects.at(-1)) likely.length = 0;
    if (likely.length === 0 && this.#windowS < MAX_WINDOW_S) return undefined;

    // Each strike comes from its own stretch of time, so that no single knock can raise the alarm.
    this.reset();
    for (const suspect of this.#suspects)
      suspect.strikes = likely.includes(suspect) ? suspect.strikes + 1 : Math.max(0, suspect.strikes - 0.5);
    const needed = STRIKES_FOR_ALARM[this.#inertia ? 'withInertia' : 'without'];
    return likely.find((suspect) => suspect.strikes >= needed)?.advice;
  }

  #score(axis: Axis, column: 0 | 1): number {
    const { coefficient, score } = this.#fits[axis].solve(column);
    const fittedInertia = 1 / Math.abs(coefficient);
    if (this.#inertia) return isAlike(fittedInertia, this.#inertia[axis][axis]) ? score : 0;
    // An axis's two terms share one inertia, whatever their signs. A weak coil's is too faint to say.
    const other = this.#fits[axis].solve(column === 0 ? 1 : 0);
    const isBorneOut =
      Math.abs(other.score) < MIN_TERM_SCORE || isAlike(fittedInertia, 1 / Math.abs(other.coefficient));
    const { least, most } = CUBESAT_INERTIA_KG_M2;
    return isBorneOut && fittedInertia > least && fittedInertia < most ? score : 0;
  }
}
