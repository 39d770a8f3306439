import { norm } from '../../math/vector';
import type { FlightEvent, FlightPlan, FlightResult } from '../../sim/study/flight';
import type { LawSummary } from '../../sim/study/statistics';

/** Such as `17.5 min`. */
export const minutes = (seconds: number | null): string =>
  seconds === null ? 'never' : `${(seconds / 60).toFixed(1)} min`;

/** The craft and the case, in a line. */
export function describePlan({ board, rateDegPerS = 30, detumble }: FlightPlan): string {
  const rate = typeof rateDegPerS === 'number' ? rateDegPerS : norm(rateDegPerS);
  return `${board.name ?? 'Board'} from ${rate}°/s to ${detumble.targetRateDegPerS}°/s`;
}

/** How a flight ended, in a sentence. */
export function verdict({
  detumbled,
  secondsToTarget,
  finalRateDegPerS,
  simulatedSeconds,
}: FlightResult): string {
  return detumbled
    ? `Detumbled in ${minutes(secondsToTarget)}.`
    : `Not detumbled: ${finalRateDegPerS.toFixed(2)}°/s after ${minutes(simulatedSeconds)}.`;
}

/** A flight's figures, as names and values. */
export const flightFigures = (result: FlightResult): string[][] => [
  ['Under 1°/s', minutes(result.secondsTo1DegPerS)],
  ['Under the target', minutes(result.secondsToTarget)],
  ['Physical bound', result.boundSeconds === null ? 'beyond the time limit' : minutes(result.boundSeconds)],
  ['Final rate', `${result.finalRateDegPerS.toFixed(2)}°/s`],
  ['Coil effort', `${result.coilEffortAm2S.toFixed(0)} A·m²·s`],
];

/** When, what and why. */
export const eventRow = ({ timeS, device, state, reason }: FlightEvent): string[] => [
  minutes(timeS),
  `${device ?? 'detumble'}: ${state}`,
  reason,
];

/** The events worth telling: all but the routine ones of start-up. */
export const notableEvents = (events: readonly FlightEvent[]): FlightEvent[] =>
  events.filter(
    ({ timeS, state }) => !(state === 'Initialized' && timeS === 0) && !(state === 'measuring' && timeS < 60),
  );

/** Laws side by side, under a header, with the physical bound last. */
export function comparisonRows(summaries: readonly LawSummary[]): string[][] {
  const bound = summaries[0]?.boundSeconds;
  return [
    ['Law', 'Detumbled', 'Median', '90 %', 'Worst', 'Median to 1°/s', 'Worst to 1°/s', 'Median coil effort'],
    ...summaries.map(
      ({ law, runs, detumbledCount, haltedCount, secondsToTarget, secondsTo1DegPerS, coilEffortAm2S }) => [
        law,
        `${detumbledCount}/${runs}${haltedCount > 0 ? ` (${haltedCount} halted)` : ''}`,
        ...[secondsToTarget.median, secondsToTarget.p90, secondsToTarget.worst].map(minutes),
        ...[secondsTo1DegPerS.median, secondsTo1DegPerS.worst].map(minutes),
        `${(coilEffortAm2S.median ?? 0).toFixed(0)} A·m²·s`,
      ],
    ),
    ...(bound ? [['physical bound', '', ...[bound.median, bound.p90, bound.worst].map(minutes)]] : []),
  ];
}
