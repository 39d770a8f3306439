import {
  ADCS_TIMEOUT,
  addOnBoardTime,
  addTimeAction,
  MARK_IMAGE_STABLE,
  packEntry,
  unpackEntry,
} from '../../../src/ops/time-action';
import { sampleCraft } from '../parameters/sample-craft';

const [PACKED, TIME, ENABLED, RESTART] = [
  'entryListPacked',
  'entryTime',
  'entryEnabled',
  'restartRelativeEntries',
].map((name) => `cdh.scheduling.TimeAction.${name}`);
const MODE = 'platform.ADCS.adcsModeState';
const TEST_MODE = 0x5550aaa8;
const NOON = 1_800_000_000;
const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
const wipe = (channel, more) => ({
  operation: 'invoke',
  target: 'core.Storage.wipe',
  value: channel,
  ...more,
});

async function boot(defaults = [MARK_IMAGE_STABLE, ADCS_TIMEOUT], source = undefined) {
  const craft = sampleCraft();
  const { ops, clock } = craft;
  const time = await addOnBoardTime(ops, { clock, source });
  const timeAction = addTimeAction(ops, { clock, time, defaults });
  const put = (row, entry) =>
    ops.set(PACKED, packEntry({ enabled: true, ...entry }, ops.entries), [row, row]);
  const raised = (name) => ops.recentEvents().filter((event) => event.name === name);
  const wipes = () => raised('Wiped').map(({ info, timestamp }) => [info, timestamp / 1000]);
  return { ...craft, timeAction, put, raised, wipes };
}

test.each([
  ['a primary image', [MARK_IMAGE_STABLE, ADCS_TIMEOUT], 1],
  ['failsafe', [ADCS_TIMEOUT], 0],
])('the ADCS timeout of EIR-OPS-008 works pass after pass on %s', async (_, defaults, row) => {
  const { ops, clock, raised } = await boot(defaults);
  const rows = [row, row];
  for (const mode of ['00010000', '00000000']) {
    await ops.invoke(RESTART, row);
    const [entry] = await ops.get(PACKED, rows);
    expect(hex(entry)).toMatch(/^.{28}04.{8}$/);
    entry.set(Buffer.from(mode, 'hex'), 15);
    await ops.set(PACKED, [entry], rows);
    await ops.set(TIME, [600], rows);
    expect(await ops.get(ENABLED, rows)).toEqual([0]);
    await clock.advance(50_000);
    await ops.set(ENABLED, [1], rows);
    await ops.set(MODE, TEST_MODE);
    await clock.advance(599_999);
    expect(await ops.get(MODE)).toBe(TEST_MODE);
    await clock.advance(2);
    expect(await ops.get(MODE)).toBe(parseInt(mode, 16));
  }
  expect(raised('InvocationSuccess')).toMatchObject([{ id: 71, info: row }, { id: 71 }]);
});

test('a primary image is marked stable once, after two hours, and a week costs two timers', async () => {
  const { clock, state } = await boot();
  const sleep = jest.spyOn(clock, 'sleep');
  await clock.advance(7_199_000);
  expect(state.stable).toBe(0);
  await clock.advance(7 * 86_400_000);
  expect(state.stable).toBe(1);
  expect(sleep.mock.calls.filter(([, signal]) => signal).length).toBeLessThanOrEqual(2);
});

test('no route gives the ADCS timeout more than 900 s', async () => {
  const { ops, clock, put, raised } = await boot();
  await ops.set('core.OBT.time', NOON);
  await ops.set(TIME, 900, [1, 1]);
  await expect(ops.set(TIME, 901, [1, 1])).rejects.toThrow(/row 1: .*900 s at most, got 901/);
  await expect(ops.set(TIME, [5, 901, 5], [0, 2])).rejects.toThrow(/900 s/);
  await expect(put(1, { ...ADCS_TIMEOUT, seconds: 901 })).rejects.toThrow(/900 s/);
  await expect(put(1, { ...ADCS_TIMEOUT, absolute: true })).rejects.toThrow(/relative/);
  await put(9, { operation: 'set', target: TIME, rows: [1, 1], value: 901, seconds: 1 });
  await clock.advance(2000);
  expect(raised('InvocationError')).toMatchObject([
    { id: 70, info: 9, text: expect.stringMatching(/900 s/) },
  ]);
  expect(await ops.get(TIME, [0, 2])).toEqual([7200, 900, 0]);
});

test('only a restart moves the start of a countdown', async () => {
  const { ops, clock, put, wipes } = await boot([]);
  for (const row of [1, 2, 3, 4]) await put(row, wipe(row, { seconds: 100 }));
  await clock.advance(60_000);
  await ops.set(ENABLED, [1, 0], [1, 2]);
  await ops.set(TIME, 120, [3, 3]);
  await ops.invoke(RESTART, 4);
  await ops.invoke(RESTART, 2);
  await clock.advance(1_000_000);
  expect(wipes()).toEqual([
    [1, 100],
    [3, 120],
    [4, 160],
  ]);
});

test('setting the calendar moves absolute entries and no relative one', async () => {
  const { ops, clock, put, wipes } = await boot([]);
  await expect(put(0, wipe(1, { seconds: NOON, absolute: true }))).rejects.toThrow(/set core.OBT.time/);
  await ops.set('core.OBT.time', NOON - 86_400);
  await put(511, wipe(1, { seconds: NOON - 5, absolute: true }));
  await put(1, wipe(2, { seconds: NOON - 2, absolute: true }));
  await put(2, wipe(3, { seconds: NOON + 30, absolute: true }));
  await put(3, wipe(4, { seconds: 100 }));
  await expect(ops.invoke(RESTART, 2)).rejects.toThrow(/absolute/);
  await clock.advance(10_000);
  await ops.set('core.OBT.time', NOON);
  await clock.advance(50_000);
  await ops.set('core.OBT.time', 0);
  await clock.advance(50_000);
  expect(wipes()).toEqual([
    [1, 10],
    [2, 10],
    [3, 40],
    [4, 100],
  ]);
  expect([await ops.get('core.OBT.Uptime'), await ops.get('core.OBT.time')]).toEqual([110, 50]);
});

test('a hung command holds the next entry back by a second at most', async () => {
  const { ops, clock, put, wipes, timeAction } = await boot([]);
  ops.component('a').action('hang', { description: 'Hangs.', run: () => new Promise(() => {}) });
  await put(0, { operation: 'invoke', target: 'a.hang', seconds: 5 });
  await put(1, wipe(1, { seconds: 5 }));
  await put(2, wipe(2, { seconds: 20 }));
  await clock.advance(10_000);
  await timeAction.close();
  await clock.advance(60_000);
  expect(wipes()).toEqual([[1, 6]]);
});

test('an entry that enables itself fires once a second', async () => {
  const { clock, put, raised } = await boot([]);
  await put(7, { operation: 'set', target: ENABLED, rows: [7, 7], value: 1, seconds: 0 });
  await clock.advance(9500);
  expect(raised('InvocationSuccess')).toHaveLength(10);
});

test('rows pack as documented, and every type comes back', async () => {
  const { ops } = await boot();
  ops.component('a').parameter('b', { type: 'int8', rows: 6, id: 0x1234, description: 'Six rows.' });
  const entry = { operation: 'set', target: 'a.b', rows: [3, 5], value: -50, seconds: 600, enabled: true };
  expect(hex(packEntry(entry, ops.entries))).toBe(
    '01 00 00000258 01 00 1234 0003 0005 04 FFFFFFCE'.replaceAll(' ', ''),
  );
  const values = { flag: 1, uint32: 0xffffffff, int16: -32768, float64: -1.5, bytes: Uint8Array.of(1, 2, 3) };
  for (const [type, value] of Object.entries(values)) {
    const each = { ...entry, target: `test.Types.${type}`, rows: [0, 0], value, absolute: true };
    expect(unpackEntry(packEntry(each, ops.entries), ops.entries)).toEqual(each);
  }
  expect(unpackEntry((await ops.get(PACKED, [511, 511]))[0], ops.entries)).toBeNull();
});

test('a row that could never work is refused when it is set', async () => {
  const { ops } = await boot();
  const [good] = await ops.get(PACKED, [1, 1]);
  const damage = [
    [0, 2, /enabled/],
    [6, 3, /operation/],
    [9, good[9] ^ 1, /no parameter has ID/],
    [13, 1, /rows 0 to 0/],
    [14, 2, /04/],
    [18, 9, /expected one of/],
  ];
  for (const [at, byte, message] of damage)
    await expect(ops.set(PACKED, [good, good.with(at, byte)], [4, 5])).rejects.toThrow(message);
  await expect(ops.set(ENABLED, 1, [4, 4])).rejects.toThrow(/empty entry/);
  expect(() => packEntry({ operation: 'set', target: PACKED, value: good, seconds: 1 }, ops.entries)).toThrow(
    /holds 4/,
  );
});

test('the calendar comes from its source, is written back, and is invalid without one', async () => {
  const source = { read: () => NOON * 1000 + 999, write: jest.fn() };
  const { ops, clock } = await boot([], source);
  await clock.advance(2);
  expect(await ops.get('core.OBT.time')).toBe(NOON + 1);
  await ops.set('core.OBT.time', 5);
  expect(source.write).toHaveBeenCalledWith(5000);
  await ops.invoke('core.OBT.synchronise');
  expect(await ops.get('core.OBT.time')).toBe(NOON);
  const lost = await boot([], { read: () => Promise.reject(new Error('flat backup cell')) });
  await expect(lost.ops.get('core.OBT.time')).rejects.toThrow(/not been set \(flat backup cell\)/);
});
