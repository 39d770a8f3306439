import { COIL_ROWS } from '../adcs/faces';
import { ADCS_MODES } from '../adcs/mode-owner';
import type { LoggedRows } from '../loggers/logged-rows';
import type { OpsClient } from '../parameters';
import { Assessment } from './assessment';
import { ADCS, DEBUG_LOGGER, MODE_STATE, only, Operator, TIME_ACTION } from './common-steps';
import { downlinkSince, median } from './log-window';
import type { ProcedureContext } from './procedure';

const DEFAULTS = {
  collectSeconds: 60,
  passSeconds: 60,
  idle5vMilliamps: 100,
  idle3v3Milliamps: 85,
  minCoilMilliamps: 5,
  maxRawFieldUt: 100,
  referenceCelsius: '',
};

type Options = typeof DEFAULTS;

const TEST_MTQ = `${ADCS}.testModeMtq`;
const HOUSEKEEPING_LOGGER = 'cdh.logging.ADCSHKLogger_Flash';
/** The rows of MTQ1 to MTQ5. There is no coil on +Z. */
const MTQ_ROWS = [0, 1, 3, 4, 5];
const TEST_PERCENTS = [50, -50];
/** Long enough for a sensor to start, or for some rows with the coils off. */
const SETTLE_SECONDS = 5;
/** Long enough for two housekeeping rows. */
const LEAST_COLLECT_SECONDS = 25;
/** A coil is a resistor, so its two directions should draw the same current. */
const MOST_IMBALANCE = 0.25;

/** Sections C and D. */
async function collectAndAssess(operator: Operator, options: Options): Promise<void> {
  const { step, wait } = operator.context;
  const seconds = Math.max(LEAST_COLLECT_SECONDS, options.collectSeconds);
  step('C.1', `Log for ${seconds} s, and downlink the rows`);
  await wait(SETTLE_SECONDS);
  const hasHousekeeping = (await operator.number(`${HOUSEKEEPING_LOGGER}.enabled`)) === 1;
  const housekeepingStart = await operator.number(`${HOUSEKEEPING_LOGGER}.AbsRowsLogged`, 0);
  const debugStart = await operator.number(`${DEBUG_LOGGER}.AbsRowsLogged`, 0);
  await wait(seconds);
  const debug = new Assessment(operator, await downlinkSince(operator, DEBUG_LOGGER, debugStart));
  const housekeeping =
    hasHousekeeping && (await downlinkSince(operator, HOUSEKEEPING_LOGGER, housekeepingStart));

  step('D.1', 'Assess the housekeeping values');
  if (housekeeping) await new Assessment(operator, housekeeping).executionCount('housekeeping');
  await debug.executionCount('debug');
  await debug.busVoltages();
  await debug.busCurrents(options);
  await debug.temperatures(options);
  await debug.fineSunErrorCount();
  step('D.2', 'Assess the sensors');
  await debug.gyro();
  await debug.magnetometers(options);
  await debug.sunSensors();
}

/** Steps E.1 to E.16. Gives the debug logger's row count from before the coil came on. */
async function driveCoil(
  operator: Operator,
  title: string,
  [row, percent]: [number, number],
  seconds: number,
): Promise<number> {
  const { ops, context } = operator;
  const timeout = await operator.timeoutRow();
  await operator.expect('E.1', `${title}: the ADCS is in Standby`, MODE_STATE, ADCS_MODES.Standby);
  context.step('E.2', 'Get the coil drives');
  const drives = await ops.get(TEST_MTQ, [0, 5]);
  operator.note(`Get ${TEST_MTQ}[0-5]`, drives.join(','));
  if (drives.some((drive) => drive !== 0))
    await operator.set(
      'E.3',
      'Zero them',
      TEST_MTQ,
      drives.map(() => 0),
      [0, 5],
    );
  context.step('E.5', 'Restart the timeout');
  await ops.invoke(`${TIME_ACTION}.restartRelativeEntries`, timeout);
  context.step('E.6', "Get the timeout's duration");
  const present = await operator.number(`${TIME_ACTION}.entryTime`, timeout);
  operator.note(`Get ${TIME_ACTION}.entryTime[${timeout}]`, present);
  if (present !== seconds)
    await operator.set('E.7', 'Set its duration', `${TIME_ACTION}.entryTime`, seconds, only(timeout));
  await operator.enableTimeout('E.9', timeout);
  await operator.set('E.12', 'Enter Test mode', MODE_STATE, ADCS_MODES.Test);
  context.step('E.14', 'Note the rows logged');
  const start = await operator.number(`${DEBUG_LOGGER}.AbsRowsLogged`, 0);
  operator.note(`Get ${DEBUG_LOGGER}.AbsRowsLogged[0]`, start);
  await operator.set('E.15', `Drive row ${row} at ${percent} %`, TEST_MTQ, percent, only(row));
  return start;
}

/** How much more both buses drew while the row was driven than once it was off again. */
function extraMilliamps(rows: LoggedRows, row: number, percent: number): number {
  const drives = rows.column(TEST_MTQ, row);
  const [fiveVolt = [], threeVolt = []] = [0, 1].map((bus) => rows.column(`${ADCS}.busMilliamps`, bus));
  const at = (drive: number): number => {
    const totals = drives.map((each, i) =>
      each === drive ? (fiveVolt[i] ?? NaN) + (threeVolt[i] ?? NaN) : NaN,
    );
    return median(totals.filter(Number.isFinite));
  };
  return at(percent) - at(0);
}

/** Section E. Gives each coil's currents. */
async function testCoils(operator: Operator, options: Options): Promise<Map<string, number[]>> {
  const { step, wait, confirm, check } = operator.context;
  const currents = new Map<string, number[]>();
  operator.disableOnFailure(await operator.timeoutRow());
  for (const [index, row] of MTQ_ROWS.entries()) {
    const coil = `MTQ${index + 1} (${COIL_ROWS[row] ?? ''})`;
    for (const [half, percent] of TEST_PERCENTS.entries()) {
      const start = await driveCoil(
        operator,
        `Pass ${2 * index + half + 1}, ${coil}`,
        [row, percent],
        options.passSeconds,
      );
      step('E.17', 'Let the timeout end the pass, and judge its rows');
      await wait(options.passSeconds + SETTLE_SECONDS);
      await confirm(MODE_STATE, ADCS_MODES.Standby);
      const rows = await downlinkSince(operator, DEBUG_LOGGER, start);
      await new Assessment(operator, rows).busVoltages();
      const extra = extraMilliamps(rows, row, percent);
      const passed = extra >= options.minCoilMilliamps;
      const measured = `${extra.toFixed(1)} mA${passed ? '' : ', so the coil is dead or disconnected'}`;
      const actual = Number.isNaN(extra) ? 'no valid current while it was driven' : measured;
      check({
        what: `${coil} current at ${percent} %`,
        expected: `at least ${options.minCoilMilliamps} mA`,
        actual,
        passed,
      });
      currents.set(coil, [...(currents.get(coil) ?? []), extra]);
    }
  }
  return currents;
}

/** EIR-OPS-006.4: checks the sensors from logged rows, and each coil in both directions from logged currents. */
export async function adcsHealthCheck(ops: OpsClient, context: ProcedureContext<Options>): Promise<void> {
  const operator = new Operator(ops, context);
  await operator.powerFineSunSensor('A.1');
  await operator.enableDebugLogger('B.1');
  await collectAndAssess(operator, context.options);
  const currents = await testCoils(operator, context.options);
  await operator.disableDebugLogger('F.1');
  context.step('F.5', 'Compare the two directions of each coil');
  for (const [coil, [forward = NaN, backward = NaN]] of currents) {
    context.check({
      what: `${coil} currents`,
      expected: `within ${100 * MOST_IMBALANCE} % of each other`,
      actual: `${forward.toFixed(1)} and ${backward.toFixed(1)} mA`,
      passed: Math.abs(forward - backward) <= MOST_IMBALANCE * Math.max(forward, backward),
    });
  }
}
adcsHealthCheck.defaults = DEFAULTS;
