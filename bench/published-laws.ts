// Usage: node dist/bench/published-laws.js. Checks the simulator's physics: known laws must take their known times.
import type { Orbit } from '../protos/orbit';
import type { Vec3 } from '../protos/reading';
import { bangBang, bdot, bdotGain, bdotRate } from '../src/adcs/control/classic-laws';
import { formatTable } from '../src/cli/table';
import { diagonal, transform } from '../src/math/matrix';
import { Random } from '../src/math/random';
import { norm, RAD_PER_DEG } from '../src/math/vector';
import { spreadOf } from '../src/sim/study/statistics';
import { flyIdeal, type ReferenceLaw, type SetUp } from './detumble-laws/ideal-flight';
import { lookAhead, projection } from './detumble-laws/reference-laws';

const SEED_COUNT = 100;
const TOLERANCE = 0.1;

/** The case in "Building a Better B-Dot": no noise, and done at 1 % of the first momentum. */
function paper(seed: number): SetUp {
  const inertia = diagonal([0.004387, 0.005278, 0.003677]);
  return {
    inertia,
    maxDipole: [0.07, 0.053, 0.07],
    orbit: { altitudeKm: 400, inclinationDeg: 20 + 140 * new Random(seed, 'inclination').uniform() },
    gain: 4e-5,
    cycleMs: 250,
    duty: 1,
    fieldNoiseMicrotesla: 0,
    gyroErrorRadPerS: 0,
    limitS: 3 * 3600,
    isDone: (rate, firstRate) => norm(transform(inertia, rate)) < 0.01 * norm(transform(inertia, firstRate)),
  };
}

/** The case of the stand-alone simulation that this project was designed from: 1 Hz, and done at 1°/s. */
function reference(moments: Vec3, maxDipole: Vec3, orbit: Orbit): () => SetUp {
  return () => ({
    inertia: diagonal(moments),
    maxDipole,
    orbit,
    gain: bdotGain(diagonal(moments), orbit),
    cycleMs: 1000,
    duty: 0.8,
    fieldNoiseMicrotesla: 0.3,
    gyroErrorRadPerS: 0.05 * RAD_PER_DEG,
    limitS: 10 * 3600,
    isDone: (rate) => norm(rate) < RAD_PER_DEG,
  });
}

const craft2U = reference([0.01083, 0.01083, 0.00433], [0.122, 0.122, 0.122], {
  altitudeKm: 510,
  inclinationDeg: 97.4,
});
const craft1U = reference([0.0021, 0.0022, 0.0019], [0.116, 0.116, 0.0087], {
  altitudeKm: 420,
  inclinationDeg: 51.6,
});
const doubledBdot: ReferenceLaw = (input) => bdot({ ...input, gain: 2 * input.gain });

/** Each with its known median in minutes. */
const CASES: [string, (seed: number) => SetUp, ReferenceLaw, number][] = [
  ['paper, bdot-rate', paper, bdotRate, 1.78 * 60],
  ['paper, projection', paper, projection, 0.88 * 60],
  ['paper, look-ahead', paper, lookAhead, 0.6 * 60],
  ['2U, bang-bang', craft2U, bangBang, 77],
  ['2U, bdot', craft2U, bdot, 76],
  ['2U, bdot at twice the gain', craft2U, doubledBdot, 50],
  ['2U, projection', craft2U, projection, 41],
  ['2U, look-ahead', craft2U, lookAhead, 35],
  ['1U, bang-bang', craft1U, bangBang, 321],
  ['1U, bdot', craft1U, bdot, 45],
  ['1U, bdot at twice the gain', craft1U, doubledBdot, 42],
  ['1U, projection', craft1U, projection, 31],
  ['1U, look-ahead', craft1U, lookAhead, 24],
];

const rows = CASES.map(([name, setUpFor, law, knownMinutes]) => {
  const seconds = Array.from({ length: SEED_COUNT }, (_, i) => flyIdeal(setUpFor(i + 1), law, i + 1));
  const minutes = (spreadOf(seconds).median ?? Infinity) / 60;
  const error = minutes / knownMinutes - 1;
  const isMet = Math.abs(error) <= TOLERANCE;
  // The other figures are medians of only 30 seeds, so they are for comparison and set no target.
  if (!isMet && setUpFor === paper) process.exitCode = 1;
  const inTwoHours = seconds.filter((time) => time !== null && time <= 7200).length;
  return [
    name,
    knownMinutes.toFixed(1),
    minutes.toFixed(1),
    `${(100 * error).toFixed(1)} %`,
    `${inTwoHours}/${SEED_COUNT}`,
    isMet ? 'within 10 %' : 'DIFFERS',
  ];
});
console.log(formatTable([['Median minutes', 'Known', 'Ours', 'Difference', 'Done in 2 h', ''], ...rows]));
