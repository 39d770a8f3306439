import { stringify } from 'csv-stringify/sync';
import type { Vec3 } from '../../../protos/reading';
import { norm } from '../../math/vector';
import type { FlightResult, FlightSample } from '../../sim/study/flight';
import type { OutputFile } from './output-file';

type Row = Record<string, number | string | null>;

const rounded = (value: number | null | undefined): number | null =>
  typeof value === 'number' ? Number(value.toPrecision(6)) : null;

const components = (name: string, unit: string, vector: Vec3 | null): Row => ({
  [`${name}_x_${unit}`]: rounded(vector?.[0]),
  [`${name}_y_${unit}`]: rounded(vector?.[1]),
  [`${name}_z_${unit}`]: rounded(vector?.[2]),
});

/** One row of a single flight's series. */
export const sampleRow = (sample: FlightSample): Row => ({
  time_s: Number(sample.timeS.toFixed(3)),
  rate_deg_s: rounded(norm(sample.rateDegPerS)),
  estimated_rate_deg_s: rounded(sample.estimatedRateDegPerS),
  ...components('rate', 'deg_s', sample.rateDegPerS),
  ...components('field', 'uT', sample.field),
  ...components('dipole', 'Am2', sample.dipole),
  activity: sample.activity,
  failed_devices: sample.failedDevices.join(' '),
});

/** One row of a Monte Carlo. */
export const resultRow = (result: FlightResult): Row => ({
  law: result.law,
  seed: result.seed,
  detumbled: Number(result.detumbled),
  to_target_s: rounded(result.secondsToTarget),
  to_1_deg_s_s: rounded(result.secondsTo1DegPerS),
  bound_s: result.boundSeconds,
  final_rate_deg_s: rounded(result.finalRateDegPerS),
  peak_rate_deg_s: rounded(result.peakRateDegPerS),
  coil_effort_Am2s: rounded(result.coilEffortAm2S),
  activity: result.activity,
});

/** Writes rows to a file, with a header taken from the first. */
export function csvWriter(file: OutputFile): (row: Row) => void {
  let hasHeader = false;
  return (row) => {
    if (!hasHeader) file.write(stringify([Object.keys(row)]));
    hasHeader = true;
    // A device's name must not become a formula in a spreadsheet. Numbers are left alone, negative ones too.
    file.write(
      stringify([Object.values(row)], { cast: { string: (text) => text.replace(/^[=+\-@\t\r]/, "'$&") } }),
    );
  };
}
