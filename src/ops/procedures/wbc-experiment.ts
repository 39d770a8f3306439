import { ADCS_MODES } from '../adcs/mode-owner';
import { MODES } from '../modes/mode-manager';
import type { OpsClient, RawValue } from '../parameters';
import { formatRaw } from '../parameters/values';
import { packEntry, unpackEntry } from '../time-action';
import { following, MODE_STATE, only, Operator, TIME_ACTION } from './common-steps';
import type { ProcedureContext } from './procedure';

const TABLE = [
  ...['sensorSelect', 'sensorReadOffset', 'determinationUpdateOffset', 'mtmSelect'],
  ...['mtm1', 'mtm2', 'gyro'].flatMap((sensor) => [
    `${sensor}CalibrationMatrix`,
    `${sensor}CalibrationOffset`,
  ]),
  ...[
    'cssGains',
    'cssOffsets',
    'controlSelect',
    'controlUpdateOffset',
    'mtqWriteOffset',
    'mtqPolaritySwitch',
    'controlParams',
  ],
  ...['logEnabled', 'logConfig', 'logPeriod', 'syncEnable', 'syncUpdateOffset', 'syncPeriod'],
];

/** Each parameter of the manual's table is an option. An empty one is left as it is on board. */
type Options = { durationSeconds: number; timedExit: number } & Record<string, number | string>;

const DEFAULTS: Options = {
  durationSeconds: 90,
  timedExit: 0,
  ...Object.fromEntries(TABLE.map((name) => [name, ''])),
};

const WBC = 'payload.WBC';
const MODE_MANAGER = 'mission.ModeManager';
const TO_COMMISSIONING = `${MODE_MANAGER}.TransitionToCommissioningMode`;
const LOGGER = 'cdh.logging.WBCLogger';
const CONTROL_PARAMS_BYTES = 64;
const [COUNT_GAP_SECONDS, ROWS_GAP_SECONDS] = [3, 30];
/** The time that steps B.10 and B.11 take, with room for a slow link. */
const CHECKS_SECONDS = 2 * (COUNT_GAP_SECONDS + ROWS_GAP_SECONDS) + 20;
/** With a manual exit, a TimeAction still ends the experiment this much later, in case the link is lost. */
const BACKSTOP_SECONDS = 300;

function parseValues(name: string, text: string): RawValue[] {
  if (name !== 'controlParams')
    return text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (!/^([\da-f]{2}){1,64}$/i.test(text)) throw new Error(`option ${name}: expected up to 64 bytes in hex`);
  return [Buffer.from(text.padEnd(2 * CONTROL_PARAMS_BYTES, '0'), 'hex')];
}

/** Steps A.4 to A.7. */
async function configure(operator: Operator, options: Options): Promise<void> {
  operator.context.step('A.5', "Review the experiment's parameters");
  for (const name of TABLE) {
    const values = [await operator.ops.get(`${WBC}.${name}`)].flat();
    operator.note(
      `Get ${WBC}.${name}`,
      values.map((value) => formatRaw({ type: 'uint32' }, value)).join(','),
    );
  }
  for (const name of TABLE.filter((each) => options[each] !== ''))
    await operator.set('A.6', `Change ${name}`, `${WBC}.${name}`, parseValues(name, String(options[name])));
}

/** Step B.1. Gives the row, which is the first that is empty or holds this entry from an earlier run. */
async function scheduleExit(operator: Operator, seconds: number): Promise<number> {
  const { ops, context } = operator;
  const [packed, firstRow] = [`${TIME_ACTION}.entryListPacked`, 2];
  context.step('B.1', `Set a TimeAction to end the experiment after ${seconds} s`);
  const dictionary = await ops.dictionary();
  const index = (await ops.get(packed, [firstRow, 63])).findIndex((bytes) => {
    const entry = unpackEntry(bytes as Uint8Array, dictionary);
    return !entry || (entry.target === TO_COMMISSIONING && !entry.enabled);
  });
  if (index < 0) throw new Error('TimeAction has no free row up to 63');
  const row = firstRow + index;
  await ops.set(
    packed,
    packEntry({ operation: 'invoke', target: TO_COMMISSIONING, seconds, enabled: true }, dictionary),
    only(row),
  );
  operator.disableOnFailure(row);
  return row;
}

/** The six steps that follow each transition. */
async function confirmMode(operator: Operator, id: string, isRunning: boolean): Promise<void> {
  const expectations: [title: string, name: string, value: number][] = [
    ['The mode has changed', `${MODE_MANAGER}.Mode`, isRunning ? MODES.WBC : MODES.Commissioning],
    ['The exit had no error', `${MODE_MANAGER}.ExitErrorCount`, 0],
    ['The entry had no error', `${MODE_MANAGER}.EntryErrorCount`, 0],
    ['The ADCS has followed', MODE_STATE, isRunning ? ADCS_MODES.Test : ADCS_MODES.Standby],
    ['The monitor has followed', 'cdh.monitoring.WBCMonitor.enabled', Number(isRunning)],
    ['The experiment has followed', `${WBC}.enabled`, Number(isRunning)],
  ];
  for (const [i, [title, name, value]] of expectations.entries())
    await operator.expect(following(id, i), title, name, value);
}

/** Gets a value twice, with a wait before each. `hasRisen` compares it with the one before. */
async function expectRising(
  { context }: Operator,
  what: string,
  {
    first,
    gapSeconds,
    get,
    hasRisen,
  }: {
    first: number;
    gapSeconds: number;
    get: () => Promise<number>;
    hasRisen: (now: number, before: number) => boolean;
  },
): Promise<void> {
  let before = first;
  for (let i = 0; i < 2; i++) {
    await context.wait(gapSeconds);
    const now = await get();
    context.check({
      what,
      expected: `on from ${before}`,
      actual: String(now),
      passed: hasRisen(now, before),
    });
    before = now;
  }
}

/** EIR-OPS-038: sets the WBC experiment up, runs it and leaves it. */
export async function wbcExperiment(ops: OpsClient, context: ProcedureContext<Options>): Promise<void> {
  const { step, options, wait } = context;
  const operator = new Operator(ops, context);
  const duration = Math.max(CHECKS_SECONDS, Math.ceil(options.durationSeconds));
  await operator.set('A.1', 'Enable the WBC logger', `${LOGGER}.enabled`, 1);
  step('A.3', 'Note the rows in its channel');
  const channel = await operator.number(`${LOGGER}.channelId`);
  // The rows of a full circular channel stop rising, but the absolute count does not.
  const maxRows = await operator.number('core.Storage.maxRows', channel);
  const mayFill = (await operator.number('core.Storage.numRows', channel)) + duration >= maxRows;
  const [rowsName, rowsRow] = mayFill ? [`${LOGGER}.AbsRowsLogged`, 0] : ['core.Storage.numRows', channel];
  const rows = (): Promise<number> => operator.number(rowsName, rowsRow);
  const firstRows = await rows();
  operator.note(`Get ${rowsName}[${rowsRow}]`, firstRows);
  await configure(operator, options);

  const exitRow = await scheduleExit(operator, duration + (options.timedExit ? 0 : BACKSTOP_SECONDS));
  step('B.2', 'Note the cycle count');
  const cycles = (): Promise<number> => operator.number(`${WBC}.clockCycleCount`);
  const firstCycles = await cycles();
  operator.note(`Get ${WBC}.clockCycleCount`, firstCycles);
  step('B.3', 'Enter WBC mode');
  await ops.invoke(`${MODE_MANAGER}.TransitionToWBCMode`);
  const startS = await operator.number('core.OBT.uptime');
  await confirmMode(operator, 'B.4', true);
  step('B.10', 'The cycle count increases, and wraps after 255');
  await expectRising(operator, `Get ${WBC}.clockCycleCount`, {
    first: firstCycles,
    gapSeconds: COUNT_GAP_SECONDS,
    get: cycles,
    hasRisen: (now, before) => now !== before,
  });
  step('B.11', 'Rows are being logged');
  await expectRising(operator, `Get ${rowsName}[${rowsRow}]`, {
    first: firstRows,
    gapSeconds: ROWS_GAP_SECONDS,
    get: rows,
    hasRisen: (now, before) => now > before,
  });
  step('B.12', `Let it run for ${duration} s in all`);
  await wait(
    Math.max(0, startS + duration + (options.timedExit ? 2 : 0) - (await operator.number('core.OBT.uptime'))),
  );

  if (!options.timedExit) {
    await context.confirm(`${MODE_MANAGER}.Mode`, MODES.WBC);
    step('D.1', 'Leave WBC mode');
    await ops.invoke(TO_COMMISSIONING);
    await ops.set(`${TIME_ACTION}.entryEnabled`, 0, only(exitRow));
  }
  await confirmMode(operator, 'D.2', false);
}
wbcExperiment.defaults = DEFAULTS;
