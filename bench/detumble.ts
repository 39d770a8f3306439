// Usage: node dist/bench/detumble.js [SEEDS [CASE...]]. Flies `auto` through the real managers and chip models.
// 100 seeds of every case take about 15 minutes of CPU. A CASE is any part of a case's name.
import type { Mat3 } from '../protos/reading';
import { formatTable } from '../src/cli/table';
import { diagonal } from '../src/math/matrix';
import { stockBoard } from '../src/sim/stock-boards';
import { planFlight, type FlightPlan, type FlightResult } from '../src/sim/study/flight';
import { flyAll, overSeeds } from '../src/sim/study/monte-carlo';
import { spreadOf } from '../src/sim/study/statistics';

interface Case {
  name: string;
  plan: FlightPlan;
  /** The most minutes to 1°/s, median and worst. */
  target?: [number, number];
  /** Whether `bdot` must be no faster. */
  racesBdot?: true;
}

type Overrides = Parameters<typeof planFlight>[1];
const plan = (board: string, overrides?: Overrides): FlightPlan => planFlight(stockBoard(board), overrides);
const race = (name: string, raced: FlightPlan): Case => ({ name, plan: raced, racesBdot: true });

function inclined(name: string, inclinationDeg: number): FlightPlan {
  const board = stockBoard(name);
  return planFlight({
    ...board,
    spacecraft: { ...board.spacecraft, orbit: { altitudeKm: 500, inclinationDeg } },
  });
}

/** The 2U, with a board file that states another inertia than the true one. */
function misinformed(inertia: Mat3 | undefined): FlightPlan {
  const board = stockBoard('2u');
  const truth = diagonal([0.01083, 0.01083, 0.00433]);
  return planFlight({ ...board, spacecraft: { ...board.spacecraft, inertia } }, { inertia: truth });
}

const NO_GYRO: Overrides = { faults: ['imu:absent'], detumble: { onImuFailure: 'bdot' } };
const CASES: Case[] = [
  { name: '2U from 30°/s', plan: plan('2u'), target: [30, 48] },
  { name: '1U from 30°/s', plan: plan('1u'), target: [22, 36] },
  { name: '1U from 300°/s', plan: plan('1u', { rateDegPerS: 300 }), target: [120, Infinity] },
  race('3U', plan('3u')),
  race('6U', plan('6u')),
  race('2U, inclination 20°', inclined('2u', 20)),
  race('2U, inclination 0°', inclined('2u', 0)),
  race('2U, inertia wrong by +20, -20, +20 %', misinformed(diagonal([0.013, 0.00866, 0.0052]))),
  race('2U, residual dipole 0.01 A·m²', plan('2u', { residualDipole: [0.006, -0.005, 0.006] })),
  race('2U, hard iron 50 µT', plan('2u', { hardIronUt: 50 })),
  race('2U, no inertia given', misinformed(undefined)),
  { name: '2U, x coil lost', plan: plan('2u', { faults: ['coilX:absent'] }) },
  { name: '2U, duty capped at 30 %', plan: plan('2u', { detumble: { maxDuty: 0.3 } }) },
  { name: '1U from 180°/s, no gyro', plan: plan('1u', { ...NO_GYRO, rateDegPerS: 180 }) },
];

/** On how many seeds `bdot` reaches 1°/s first. It flies only for as long as `auto` took. */
async function countBdotWins(plans: FlightPlan[], flights: FlightResult[]): Promise<number> {
  const rivals = plans.map((each, i): FlightPlan => {
    const limitS = flights[i]?.secondsTo1DegPerS ?? each.limitS;
    return { ...each, limitS, detumble: { ...each.detumble, law: 'bdot' } };
  });
  return (await flyAll(rivals)).filter(({ secondsTo1DegPerS }) => secondsTo1DegPerS !== null).length;
}

async function measure({ name, plan: first, target, racesBdot }: Case, seedCount: number): Promise<string[]> {
  const plans = overSeeds(first, seedCount);
  const flights = await flyAll(plans);
  const minutesOf = (pick: (flight: FlightResult) => number | null): [number, number] => {
    const { median, worst } = spreadOf(flights.map(pick));
    return [(median ?? Infinity) / 60, (worst ?? Infinity) / 60];
  };
  const toOne = minutesOf((flight) => flight.secondsTo1DegPerS);
  const doneCount = flights.filter(({ detumbled }) => detumbled).length;
  const bdotWins = racesBdot ? await countBdotWins(plans, flights) : 0;
  const isInTime = !target || (toOne[0] <= target[0] && toOne[1] <= target[1]);
  const isMet = isInTime && doneCount === seedCount && bdotWins === 0;
  if (!isMet) process.exitCode = 1;
  const times = [
    toOne,
    minutesOf((flight) => flight.secondsToTarget),
    minutesOf((flight) => flight.boundSeconds),
  ];
  return [
    name,
    ...times.map((pair) => pair.map((minutes) => minutes.toFixed(1)).join(' / ')),
    `${doneCount}/${seedCount}`,
    (spreadOf(flights.map((flight) => flight.coilEffortAm2S)).median ?? NaN).toFixed(0),
    racesBdot ? String(bdotWins) : '',
    isMet ? 'met' : 'MISSED',
  ];
}

async function main([seeds = '100', ...parts]: string[]): Promise<void> {
  const rows = [
    ['Minutes, median / worst', 'To 1°/s', 'To 0.5°/s', 'Bound', 'Finished', 'A·m²·s', 'bdot first', ''],
  ];
  for (const each of CASES.filter(
    ({ name }) => parts.length === 0 || parts.some((part) => name.includes(part)),
  )) {
    rows.push(await measure(each, Number(seeds)));
    console.error(rows.at(-1)?.join('  '));
  }
  console.log(formatTable(rows));
}

void main(process.argv.slice(2));
