import type { Vec3 } from '../../../protos/reading';
import { norm } from '../../math/vector';
import { parseFault } from '../../sim/hardware/faults';
import type { FlightEvent, FlightPlan, FlightResult, FlightSample } from '../../sim/study/flight';
import type { FlightRecord } from '../../sim/study/flight-record';
import { summarise } from '../../sim/study/statistics';
import type { Chart } from './browser/chart';
import { chartHtml, escapeHtml, pageHtml, tableHtml } from './html';
import {
  comparisonRows,
  describePlan,
  eventRow,
  flightFigures,
  minutes,
  notableEvents,
  verdict,
} from './summary';

// Okabe and Ito's colours, which stay apart under colour blindness.
const COLORS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7'];
const INK = '#1f2328';
const GREY = '#818b98';
const colorOf = (index: number): string => COLORS[index % COLORS.length] ?? INK;

function faultsText({ faults = [] }: FlightPlan): string {
  const names = faults
    .map(parseFault)
    .map(({ device, kind, atMs = 0 }) => `${device} ${kind} at ${minutes(atMs / 1000)}`);
  return names.length > 0 ? ` Faults: ${names.join(', ')}.` : '';
}

/** A bar for the service and one for each device, coloured by state. */
function timelineHtml(events: readonly FlightEvent[], endS: number): string {
  const percent = (seconds: number): string => `${((100 * seconds) / endS).toFixed(3)}%`;
  const lanes = [...new Set([null, ...events.map(({ device }) => device)])].map((device) => {
    const own = events.filter((event) => event.device === device);
    const spans = own.map(({ timeS, state, reason }, i) => {
      const style = `left:${percent(timeS)};width:${percent((own[i + 1]?.timeS ?? endS) - timeS)}`;
      const tip = escapeHtml(`${minutes(timeS)}: ${state}. ${reason}`);
      return `<span class="${state}" style="${style}" title="${tip}">${state}</span>`;
    });
    return `<div class="lane"><b>${escapeHtml(device ?? 'detumble')}</b><div>${spans.join('')}</div></div>`;
  });
  return `<h2>States</h2>${lanes.join('\n')}`;
}

/** The page for one flight: rate, field, dipole and states over time, with faults marked. */
export function flightReport(plan: FlightPlan, result: FlightResult, record: FlightRecord): string {
  const { samples, events, droppedEventCount } = record;
  const endS = result.simulatedSeconds;
  const marks = (plan.faults ?? [])
    .map(parseFault)
    .map(({ device, kind, atMs = 0, durationMs = endS * 1000 }) => ({
      from: atMs / 60_000,
      to: (atMs + (kind === 'brownout' ? 0 : durationMs)) / 60_000,
      label: `${device} ${kind}`,
    }));
  const overTime = (title: string, yUnit: string, height: number, series: Chart['series']): string =>
    chartHtml({
      title,
      yUnit,
      height,
      series,
      marks,
      xLabel: 'minutes',
      x: samples.map(({ timeS }) => timeS / 60),
    });
  const axes = (pick: (sample: FlightSample) => Vec3 | null): Chart['series'] =>
    ['x', 'y', 'z'].map((label, i) => ({
      label,
      color: colorOf(i),
      y: samples.map((sample) => pick(sample)?.[i] ?? null),
    }));
  const figures = flightFigures(result);

  return pageHtml(
    `${describePlan(plan)}. ${verdict(result)}`,
    `Law ${result.law}, seed ${result.seed}.${faultsText(plan)}`,
    [
      tableHtml([0, 1].map((part) => figures.map((figure) => figure[part] ?? ''))),
      overTime('Rate', '°/s', 240, [
        ...axes((sample) => sample.rateDegPerS),
        { label: 'true size', color: INK, width: 2, y: samples.map((sample) => norm(sample.rateDegPerS)) },
        {
          label: 'estimated',
          color: GREY,
          dash: [4, 4],
          y: samples.map((sample) => sample.estimatedRateDegPerS),
        },
      ]),
      timelineHtml(events, endS),
      overTime(
        'Measured field',
        'µT',
        170,
        axes((sample) => sample.field),
      ),
      overTime(
        'Dipole',
        'A·m²',
        170,
        axes((sample) => sample.dipole),
      ),
      '<h2>Events</h2>',
      tableHtml([['When', 'What', 'Why'], ...notableEvents(events).map(eventRow)]),
      droppedEventCount > 0
        ? `<p>${droppedEventCount} later events are left out, here and under States.</p>`
        : '',
    ],
  );
}

interface Population {
  label: string;
  color: string;
  dash?: number[];
  values: (number | null)[];
}

/** For each population, the share of flights at or under each value. A null never counts. */
function distributionHtml(title: string, xLabel: string, populations: readonly Population[]): string {
  const all = populations.flatMap(({ values }) => values).filter((value) => value !== null);
  const x = [...new Set([0, ...all])].sort((a, b) => a - b);
  x.push(1.03 * (x.at(-1) ?? 0) || 1);
  const series = populations.map(({ values, ...style }) => {
    const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
    let count = 0;
    const y = x.map((limit) => {
      while ((sorted[count] ?? Infinity) <= limit) count++;
      return (100 * count) / values.length;
    });
    return { ...style, width: 2, y };
  });
  return chartHtml({ title, xLabel, yUnit: '% of flights', height: 280, x, series, isStepped: true });
}

/** The page for a Monte Carlo: each law's distributions of time and effort, beside the physical bound. */
export function monteCarloReport(plan: FlightPlan, results: readonly FlightResult[]): string {
  const summaries = summarise(results);
  const byLaw = (pick: (result: FlightResult) => number | null): Population[] =>
    summaries.map(({ law }, i) => ({
      label: law,
      color: colorOf(i),
      values: results.filter((result) => result.law === law).map(pick),
    }));
  const inMinutes = (seconds: number | null): number | null => seconds && seconds / 60;
  const bound = byLaw((result) => inMinutes(result.boundSeconds)).slice(0, 1);
  const runs = summaries[0]?.runs ?? 0;

  return pageHtml(
    `${describePlan(plan)}, ${runs} ${runs === 1 ? 'flight' : 'flights'} a law`,
    `Every law flies the same seeds, ${plan.seed} to ${plan.seed + runs - 1}.${faultsText(plan)}`,
    [
      tableHtml(comparisonRows(summaries)),
      distributionHtml('Time to the target', 'minutes', [
        ...byLaw((result) => inMinutes(result.secondsToTarget)),
        ...bound.map(({ values }) => ({ label: 'physical bound', color: GREY, dash: [6, 4], values })),
      ]),
      distributionHtml(
        'Coil effort',
        'A·m²·s',
        byLaw((result) => (result.detumbled ? result.coilEffortAm2S : null)),
      ),
    ],
  );
}
