import type { OpsClient } from '../parameters';
import { CHANNEL_CONTENT } from '../parameters/client';
import { CHANNEL_COUNT } from '../storage';
import { following, only, Operator } from './common-steps';
import type { ProcedureContext } from './procedure';

const DEFAULTS = { rowLength: 16, rows: 100, logger: 'ADCSHKLogger_MRAM' };

const STORAGE = 'core.Storage';
const MAX_TEST_BYTES = 2 ** 24;
/** The slowest built-in logger stores a row in this time. */
const LOGGER_PERIOD_SECONDS = 10;

async function expectRows({ ops, context }: Operator, channel: number, expected: number): Promise<void> {
  const actual = await ops.query(CHANNEL_CONTENT, channel);
  context.check({
    what: `Query ${CHANNEL_CONTENT}[${channel}]`,
    expected: String(expected),
    actual: String(actual),
    passed: actual === expected,
  });
}

/** The three steps that begin sections D and E. */
async function findFreeChannel(operator: Operator, id: string): Promise<number> {
  const { ops, context } = operator;
  context.step(id, 'Get the claimed channels');
  const flags = await ops.get(`${STORAGE}.isClaimed`, [1, CHANNEL_COUNT]);
  operator.note('Claimed channels', flags.flatMap((flag, i) => (flag === 1 ? [i + 1] : [])).join(', '));
  context.step(following(id, 1), 'Choose one that is unclaimed and empty');
  const counts = await ops.read(`${STORAGE}.numRows`, [1, CHANNEL_COUNT]);
  const channel = 1 + counts.findIndex((count, i) => flags[i] === 0 && count.valid && count.raw === 0);
  context.check({
    what: 'A free channel',
    expected: `1 to ${CHANNEL_COUNT}`,
    actual: String(channel || 'none'),
    passed: channel > 0,
  });
  context.step(following(id, 2), 'It holds no rows');
  await expectRows(operator, channel, 0);
  return channel;
}

/** Section D. Gives the channel. */
async function uplinkRows(operator: Operator, { rowLength, rows }: typeof DEFAULTS): Promise<number> {
  const { ops, context } = operator;
  const channel = await findFreeChannel(operator, 'D.1');
  context.step('D.4', 'Get its row length');
  if (!Number.isInteger(rows) || rows < 1 || rows * rowLength > MAX_TEST_BYTES)
    throw new RangeError(
      `option rows: expected a whole number from 1, and ${MAX_TEST_BYTES} bytes in all at most`,
    );
  const present = await operator.number(`${STORAGE}.rowLength`, channel);
  operator.note(`Get ${STORAGE}.rowLength[${channel}]`, present);
  if (present !== rowLength)
    await operator.set('D.5', 'Reformat it', `${STORAGE}.rowLength`, rowLength, only(channel));
  context.step('D.7', 'Uplink a test pattern');
  // The period is prime, so that a shifted or repeated row shows.
  const bytes = Uint8Array.from({ length: rows * rowLength }, (_, i) => i % 251);
  await ops.uplink(channel, bytes);
  context.onFailure(() => ops.invoke(`${STORAGE}.wipe`, channel));
  context.step('D.8', 'The transfer is whole');
  const passed = Buffer.compare(await ops.downlink(channel), bytes) === 0;
  context.check({
    what: `Downlink of ${channel}`,
    expected: 'the same bytes',
    actual: passed ? 'the same bytes' : 'other bytes',
    passed,
  });
  context.step('D.9', 'It holds the rows of the file');
  await expectRows(operator, channel, rows);
  return channel;
}

/** Section E, and then everything is put back. */
async function assignLogger(operator: Operator, name: string): Promise<void> {
  const { ops, context } = operator;
  const logger = `cdh.logging.${name}`;
  const channel = await findFreeChannel(operator, 'E.1');
  const before = {
    enabled: await operator.number(`${logger}.enabled`),
    channelId: await operator.number(`${logger}.channelId`),
  };
  const restore = async (): Promise<void> => {
    for (const [parameter, value] of Object.entries(before)) await ops.set(`${logger}.${parameter}`, value);
    await ops.invoke(`${STORAGE}.wipe`, channel);
  };
  context.onFailure(restore);
  await operator.set('E.4', `Assign ${name} to it`, `${logger}.channelId`, channel);
  await operator.set('E.6', 'Enable the logger', `${logger}.enabled`, 1);
  context.step('F.1', 'Rows arrive (not in the manual)');
  await context.wait(2 * LOGGER_PERIOD_SECONDS);
  const count = await ops.query(CHANNEL_CONTENT, channel);
  context.check({
    what: `Rows in channel ${channel}`,
    expected: 'at least 1',
    actual: String(count),
    passed: count > 0,
  });
  context.step('F.2', 'Put the logger back, and wipe those rows');
  await restore();
}

/** EIR-OPS-013: all five sections on a free channel, which is left empty. D goes first, to give the others rows. */
export async function storageChannels(
  ops: OpsClient,
  context: ProcedureContext<typeof DEFAULTS>,
): Promise<void> {
  const { step, options } = context;
  const operator = new Operator(ops, context);
  const channel = await uplinkRows(operator, options);
  step('A.2', 'Query the number of rows');
  await expectRows(operator, channel, options.rows);
  await operator.expect('A.3', 'Get the number of rows', `${STORAGE}.numRows`, options.rows, only(channel));
  const isFull = options.rows === (await operator.number(`${STORAGE}.maxRows`, channel));
  await operator.expect('B.2', 'Get whether it is full', `${STORAGE}.isFull`, Number(isFull), only(channel));
  step('C.2', 'Wipe it');
  await ops.invoke(`${STORAGE}.wipe`, channel);
  step('C.3', 'It is empty');
  await expectRows(operator, channel, 0);
  await assignLogger(operator, options.logger);
}
storageChannels.defaults = DEFAULTS;
