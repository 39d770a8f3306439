import type { FlightResult } from './flight';

/** A distribution. A figure is null where it falls among flights that never got there. */
export interface Spread {
  median: number | null;
  p90: number | null;
  worst: number | null;
}

/** Many flights of one law. */
export interface LawSummary {
  law: string;
  runs: number;
  detumbledCount: number;
  haltedCount: number;
  secondsToTarget: Spread;
  secondsTo1DegPerS: Spread;
  boundSeconds: Spread;
  coilEffortAm2S: Spread;
  finalRateDegPerS: Spread;
}

/** Null counts as larger than any number, so that failures cannot flatter the figures. */
export function spreadOf(values: readonly (number | null)[]): Spread {
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const quantile = (share: number): number | null => {
    const rank = share * (values.length - 1);
    const [below, above] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
    return below === undefined || above === undefined ? null : below + (above - below) * (rank % 1);
  };
  return { median: quantile(0.5), p90: quantile(0.9), worst: quantile(1) };
}

/** One summary for each law, in the order in which they first appear. */
export function summarise(results: readonly FlightResult[]): LawSummary[] {
  return [...new Set(results.map(({ law }) => law))].map((law) => {
    const flights = results.filter((result) => result.law === law);
    return {
      law,
      runs: flights.length,
      detumbledCount: flights.filter(({ detumbled }) => detumbled).length,
      haltedCount: flights.filter(({ activity }) => activity === 'halted').length,
      secondsToTarget: spreadOf(flights.map((flight) => flight.secondsToTarget)),
      secondsTo1DegPerS: spreadOf(flights.map((flight) => flight.secondsTo1DegPerS)),
      boundSeconds: spreadOf(flights.map((flight) => flight.boundSeconds)),
      coilEffortAm2S: spreadOf(flights.map((flight) => flight.coilEffortAm2S)),
      finalRateDegPerS: spreadOf(flights.map((flight) => flight.finalRateDegPerS)),
    };
  });
}
