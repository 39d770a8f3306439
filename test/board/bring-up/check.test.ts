import { join } from 'node:path';
import { loadBoardFile, openBoard } from '../../../src';
import { loadBaseline } from '../../../src/board/bring-up/baseline';
import { checkBoard } from '../../../src/board/bring-up/check';
import { judgeLife } from '../../../src/board/bring-up/judge-coils';
import { SimulatedHardware } from '../../../src/sim';
import { stockBoard } from '../../../src/sim/stock-boards';
import { ROOT } from '../../support/linux-board';

/** The stock 1U, with entries changed or, by null, removed. */
function oneU(changes = {}) {
  const board = stockBoard('1u');
  const entries = Object.entries(board.devices).filter(([name]) => changes[name] !== null);
  return {
    ...board,
    devices: Object.fromEntries(entries.map(([name, entry]) => [name, { ...entry, ...changes[name] }])),
  };
}

/** `board` is what is wired, and `file` what the user believes. */
async function check({ board = oneU(), file = board, baseline, signal, prepare, ...simulation } = {}) {
  const hardware = new SimulatedHardware({ board, world: 'bench', ...simulation });
  const opened = await hardware.clock.run(openBoard(file, hardware.connections));
  prepare?.(hardware);
  const report = await hardware.clock
    .run(checkBoard(opened, { baseline, signal }))
    .catch((error) => ({ error }));
  const leftOn = hardware.energised();
  await hardware.clock.run(opened.close());
  const having = (verdict) =>
    report.findings
      ?.filter((each) => each.verdict === verdict)
      .map(({ device, test, detail }) => `${device} ${test}: ${detail}`);
  return { ...report, hardware, leftOn, failures: having('fail'), unjudged: having('not-judged') };
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

let baseline;
beforeAll(
  async () => (baseline = await loadBaseline(join(__dirname, 'fixtures', 'baseline-version-1.json'))),
);

test('a healthy 1U passes on every seed, its weak z coil too', async () => {
  for (let seed = 1; seed <= 15; seed++) {
    const { failures, unjudged, leftOn } = await check({ seed, baseline });
    expect({ seed, failures, unjudged, leftOn }).toEqual({ seed, failures: [], unjudged: [], leftOn: [] });
  }
});

test.each([
  [
    'imu:freeze',
    [/^imu read/, /^imu accelerometer self-test: moved 0, 0, 0/, /^imu gyro self-test: moved 0, 0, 0/],
  ],
  ['imu:absent', [/^imu read: it does not work/]],
  ['imu:flaky~0.05', expect.arrayContaining(matching(/^imu read/))],
  ['mag:freeze', [/^mag field self-test: moved 0, 0, 0/]],
  ['coilY:open', [/^coilY pulse: dead/]],
  ['coilZ:open', [/^coilZ pulse: dead/]],
  ['coilZ:reversed', [/^coilZ baseline: reversed/]],
  ['coilX:short', [/^coilX read/, /^coilX pulse: it cannot be driven/]],
])('%s is named, and gives no new baseline', async (fault, wanted) => {
  const { failures, passed, measured, leftOn } = await check({ faults: [fault], baseline });
  expect(failures).toEqual(Array.isArray(wanted) ? matching(...wanted) : wanted);
  expect([passed, measured, leftOn]).toEqual([false, undefined, []]);
});

test.each([
  [{ coilX: { maxDipole: 0.04 } }, [/^coilX baseline: weaker: 3\d%/]],
  [{ coilX: { axis: 'z' } }, [/^coilX baseline: turned/]],
  [
    { coilX: { bus: 'mux.2' }, coilY: { bus: 'mux.0' } },
    [/^coilX .*swapped.*coilY/, /^coilY .*swapped.*coilX/],
  ],
])('wiring changed to %j shows against the baseline', async (changes, wanted) => {
  expect((await check({ board: oneU(changes), file: oneU(), baseline })).failures).toEqual(
    matching(...wanted),
  );
});

test('changing the sign of its axis cures a reversed coil', async () => {
  const cured = await check({ file: oneU({ coilX: { axis: '-x' } }), faults: ['coilX:reversed'], baseline });
  expect([cured.failures, cured.unjudged]).toEqual([[], []]);
});

test('a coil that drives one way only fails', () => {
  const response = { fieldUt: [10, 0, 0], imbalanceUt: [10, 0, 0], limitUt: 0.3 };
  expect(judgeLife(response, 0.1, 'mag', undefined).detail).toMatch(/one way/);
});

test('a coil that is faint at the magnetometer is neither dead nor changed', async () => {
  // 0.87 µT: the 1U's z coil from 10 cm, side on.
  const rig = { board: oneU({ coilX: null, coilY: null, coilZ: { maxDipole: 0.0011 } }) };
  const { measured } = await check(rig);
  for (let seed = 2; seed <= 8; seed++) {
    const { failures, unjudged } = await check({ ...rig, seed, baseline: measured });
    expect([failures, unjudged]).toEqual([[], []]);
  }
});

test('a coil that saturates the magnetometer is measured at a lower level', async () => {
  const { measured } = await check({
    board: oneU({ mag: { chip: 'lis3mdl', axes: ['x', 'y', 'z'] }, coilX: { maxDipole: 1 } }),
  });
  expect(Math.abs(measured.coils.coilX.fieldUt[0] / 800 - 1)).toBeLessThan(0.02);
});

test.each([
  ['no baseline', () => ({ faults: ['coilX:reversed'] })],
  ['no working magnetometer', () => ({ board: oneU({ mag: null }) })],
  ['the board is moving: imu', () => ({ prepare: ({ world }) => world.setRate([1, 0, 0]) })],
  [
    'the field drifts',
    () => ({ board: oneU({ imu: null }), prepare: ({ world }) => world.setRate([0.5, 0, 0]) }),
  ],
  ['lost in this much noise', () => ({ board: oneU({ coilX: { maxDipole: 0.0001 } }) })],
  ['axes of mag have changed', () => ({ baseline, file: oneU({ mag: { axes: ['x', '-y', 'z'] } }) })],
])('it says what it cannot judge: %s', async (reason, options) => {
  const { failures, unjudged } = await check(options());
  expect(failures).toEqual([]);
  expect(unjudged).toContainEqual(expect.stringMatching(new RegExp(`^coilX .*${reason}`)));
});

test('an abort during a pulse ends the check with the coils off', async () => {
  const stop = new AbortController();
  const prepare = async (hardware) => {
    while (hardware.energised().length === 0) await hardware.clock.sleep(5);
    stop.abort();
  };
  expect(await check({ signal: stop.signal, prepare })).toMatchObject({
    error: { name: 'AbortError' },
    leftOn: [],
  });
});

test('a coil that stops answering while on is reported as still on', async () => {
  const prepare = async (hardware) => {
    while (!hardware.energised().includes('coilY')) await hardware.clock.sleep(5);
    hardware.inject('coilY:nack');
  };
  expect((await check({ prepare })).failures).toContain('coilY off: it may still be on');
});

test('a full stack passes, with no burn wire fired and no watchdog armed', async () => {
  const board = await loadBoardFile(join(ROOT, 'examples', 'boards', 'proves-stack.yaml'));
  let writes;
  const prepare = (hardware) => (writes = jest.spyOn(hardware.socket('antenna').model, 'write'));
  const { failures, hardware } = await check({ board, prepare });
  await hardware.clock.advance(60_000);
  expect([failures, hardware.expiredWatchdogs()]).toEqual([[], []]);
  expect(new Set(writes.mock.calls.map(([bytes]) => bytes[0]))).toEqual(new Set([0]));

  const sick = await check({ board, faults: ['rtc:freeze', 'battery:low-voltage'] });
  expect(sick.failures).toEqual(matching(/^rtc read/));
  expect(sick.unjudged).toContainEqual(expect.stringMatching(/^coilXp pulse: .*critical/i));
});
