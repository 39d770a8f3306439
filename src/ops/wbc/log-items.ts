// What the experiment shows and logs. The order and types are a stored format: a change needs a new version.
import { AXES, COIL_ROWS, SUN_SENSOR_ROWS } from '../adcs/faces';
import { mapValid } from '../gauge';
import { type Component, type Invalid, invalid, type ParameterDeclaration } from '../parameters';
import { type Experiment, STAGES } from './experiment';

type Value = number | Invalid | undefined;

interface Item extends Pick<
  ParameterDeclaration,
  'type' | 'rowNames' | 'unit' | 'conversion' | 'description'
> {
  /** Its engineering value, or that of each row. */
  of: (run: Experiment) => Value | readonly Value[];
}

const vector = (unit: string, description: string, of: Item['of']): Item => ({
  type: 'float32',
  rowNames: AXES,
  unit,
  description,
  of,
});
const count = (what: string, of: Item['of']): Item => ({
  type: 'uint32',
  description: `The ${what} in this run.`,
  of,
});
const coarseSun = (which: string, of: Item['of']): Item => ({
  type: 'float32',
  rowNames: SUN_SENSOR_ROWS,
  unit: 'counts',
  description: `The coarse sun sensors, ${which}.`,
  of,
});

/** In the order of their bits in `logConfig`, from the highest. */
const itemsFor = (uptimeMsAt: (clockMs: number) => number): Record<string, Item> => ({
  cycleStartTime: {
    type: 'float64',
    unit: 's',
    description: 'The uptime at which the cycle began.',
    of: (run) => Math.round(uptimeMsAt(run.cycleStartMs)) / 1000,
  },
  wbcClockCycles: count('cycles', (run) => run.cycleCount),
  detExecutionCount: count('determinations', (run) => run.determinationCount),
  controlExecutionCount: count('control updates', (run) => run.controlCount),
  mtm1: vector('µT', 'Magnetometer 1, raw.', (run) => mapValid(run.readings.fields[0], ({ value }) => value)),
  mtm2: vector('µT', 'Magnetometer 2, raw.', (run) => mapValid(run.readings.fields[1], ({ value }) => value)),
  gyro: vector('°/s', 'The gyro, raw.', (run) => run.readings.rate),
  css: coarseSun('raw', (run) => run.readings.coarseSun),
  fss: {
    type: 'uint8',
    description: "The fine sun sensor's error code.",
    of: (run) => mapValid(run.readings.fineSun, ({ errorCode }) => errorCode),
  },
  q_ib_est: {
    type: 'float32',
    rowNames: ['w', ...AXES],
    description:
      "The attitude from field and Sun: the rotation from the board file's frame to the inertial one.",
    of: (run) => run.estimates.attitude,
  },
  mtm1_calib: vector('µT', 'Magnetometer 1, calibrated.', (run) => run.estimates.fields[0]),
  mtm2_calib: vector('µT', 'Magnetometer 2, calibrated.', (run) => run.estimates.fields[1]),
  gyro_calib: vector('°/s', 'The gyro, calibrated.', (run) => run.estimates.rate),
  css_calib: coarseSun('calibrated', (run) => run.estimates.coarseSun),
  fss_angles_fixdt: {
    type: 'int16',
    rowNames: ['alpha', 'beta'],
    unit: '°',
    conversion: { scale: 2 ** -8 },
    description: "The fine sun sensor's angles.",
    of: (run) =>
      mapValid(run.readings.fineSun, (sun) =>
        sun.errorCode === 0 ? [sun.alphaDeg, sun.betaDeg] : invalid('the Sun is not in view'),
      ),
  },
  testModeMtq: {
    type: 'int16',
    rowNames: COIL_ROWS,
    unit: '%',
    description: "The law's latest output, after the polarity switch.",
    of: (run) => mapValid(run.output, (percents) => COIL_ROWS.map((_, row) => percents[row] ?? 0)),
  },
  bdot_1: vector('µT/s', 'The rate of change of `mtm1_calib`.', (run) => run.estimates.fieldRates[0]),
  bdot_2: vector('µT/s', 'The rate of change of `mtm2_calib`.', (run) => run.estimates.fieldRates[1]),
  executionCountDelta: {
    type: 'int16',
    description: "The ADCS's cycles less the experiment's, between the last two syncs.",
    of: (run) => run.executionCountDelta,
  },
  timingInfoLastCycle: {
    type: 'uint16',
    rowNames: STAGES,
    unit: 'ms',
    description:
      'How long after the start of the last whole cycle each stage ended. Most cycles have no sync.',
    of: (run) => STAGES.map((stage) => run.stageEndsMs[stage]),
  },
});

const isList = (value: Value | readonly Value[]): value is readonly Value[] => Array.isArray(value);

/** Declares the items, as read-only parameters. Gives each one's full name, with its bit in `logConfig`. */
export function declareLogItems(
  wbc: Component,
  running: () => Experiment | undefined,
  uptimeMsAt: (clockMs: number) => number,
): Map<string, number> {
  const bits = new Map<string, number>();
  for (const [name, { of, ...declaration }] of Object.entries(itemsFor(uptimeMsAt))) {
    const measure = (row: number): number | Invalid => {
      const run = running();
      const values = run ? of(run) : invalid('the experiment is not running');
      return (isList(values) ? values[row] : values) ?? invalid('it did not run in the last cycle');
    };
    wbc.parameter(name, { ...declaration, measure });
    bits.set(`payload.WBC.${name}`, name === 'timingInfoLastCycle' ? 1 : 2 ** (31 - bits.size));
  }
  return bits;
}
