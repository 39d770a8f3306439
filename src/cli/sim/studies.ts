import type { DetumbleLawName } from '../../adcs/control/law';
import { flyDetumble, type FlightPlan } from '../../sim/study/flight';
import { FlightRecord } from '../../sim/study/flight-record';
import { flyAll, overSeeds } from '../../sim/study/monte-carlo';
import { spreadOf, summarise } from '../../sim/study/statistics';
import { writeUserFile } from '../../write-user-file';
import { formatTable, printable } from '../table';
import { csvWriter, resultRow, sampleRow } from './csv';
import type { OutputFile } from './output-file';
import { progressBar } from './progress';
import { flightReport, monteCarloReport } from './report';
import { comparisonRows, describePlan, eventRow, flightFigures, notableEvents, verdict } from './summary';
import { plotRate } from './terminal-plot';

/** Where a study writes, besides the terminal. */
export interface StudyFiles {
  csv?: OutputFile;
  /** The path of the page, which is written only once the study has ended. */
  reportPath?: string;
}

/** A study's outcome, for a program and for a person. */
export interface StudyOutcome {
  data: object;
  text: string;
}

const MAX_PRINTED_EVENTS = 12;

function eventsText({ events, droppedEventCount }: FlightRecord): string {
  const rows = notableEvents(events).map(eventRow);
  const hiddenCount = rows.length - MAX_PRINTED_EVENTS;
  if (hiddenCount > 1)
    rows.splice(MAX_PRINTED_EVENTS / 2, hiddenCount, ['', `(${hiddenCount + droppedEventCount} more)`]);
  return formatTable(rows);
}

/** One flight, followed over time. */
export async function studyFlight(plan: FlightPlan, files: StudyFiles): Promise<StudyOutcome> {
  const record = new FlightRecord();
  const writeRow = files.csv && csvWriter(files.csv);
  const result = await flyDetumble(plan, {
    onEvent: record.onEvent,
    onSample(sample) {
      record.onSample(sample);
      writeRow?.(sampleRow(sample));
    },
  });
  if (files.reportPath) await writeUserFile(files.reportPath, flightReport(plan, result, record));
  const paragraphs = [
    printable(`${describePlan(plan)}, law ${result.law}, seed ${result.seed}`),
    plotRate(record.samples),
    eventsText(record),
    formatTable(flightFigures(result)),
    verdict(result),
  ];
  return { data: { ...result, events: record.events }, text: paragraphs.filter(Boolean).join('\n\n') };
}

/** Each law over the same seeds. */
export async function studyLaws(
  plan: FlightPlan,
  { laws, runs, threads }: { laws: readonly DetumbleLawName[]; runs: number; threads?: number },
  files: StudyFiles,
): Promise<StudyOutcome> {
  const plans = laws.flatMap((law) => overSeeds({ ...plan, detumble: { ...plan.detumble, law } }, runs));
  const writeRow = files.csv && csvWriter(files.csv);
  const flights = await flyAll(plans, {
    threads,
    onProgress: progressBar(plans.length),
    onResult(result) {
      writeRow?.(resultRow(result));
      files.csv?.flush();
    },
  });
  if (files.reportPath) await writeUserFile(files.reportPath, monteCarloReport(plan, flights));
  const summaries = summarise(flights);
  return {
    // The four fields of a single flight come first, so that one script can read both.
    data: {
      detumbled: flights.every(({ detumbled }) => detumbled),
      secondsToTarget: summaries[0]?.secondsToTarget.median,
      finalRateDegPerS: spreadOf(flights.map(({ finalRateDegPerS }) => finalRateDegPerS)).worst,
      simulatedSeconds: flights.reduce((sum, { simulatedSeconds }) => sum + simulatedSeconds, 0),
      laws: summaries,
      flights,
    },
    text: `${printable(describePlan(plan))}, seeds ${plan.seed} to ${plan.seed + runs - 1}\n\n${formatTable(comparisonRows(summaries))}`,
  };
}
