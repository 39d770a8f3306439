import { boot, COMMISSIONING, MODE } from '../craft';
import { expectCaught, QUICK, run } from './rig';

test.each([
  ['mtq1:absent', /^step E\.15 failed: .*mtq1 has failed/],
  ['mag2:offset', /^step D\.2 failed: Magnetometer 2 raw field/],
  ['mag1:mirrored', /^step D\.2 failed: Magnetometer 1 B-dot/],
  ['css4:absent', /^step D\.2 failed: Coarse sun sensor \+Y.*css4/],
  ['fss:flaky', /^step D\.1 failed: Fine sun sensor/],
])('the health check catches and names %s', expectCaught);

test('the experiment can be ended by its TimeAction', async () => {
  const craft = await boot();
  expect(
    (await run(craft, 'wbc', { timedExit: 1, controlSelect: 4, controlParams: '0A14' })).failure,
  ).toBeUndefined();
  expect([await craft.ops.get(MODE), craft.texts('InvocationSuccess').length]).toEqual([COMMISSIONING, 1]);
});

test.each([
  [2, 0],
  [3, 25],
  [4, 5],
  [5, 15],
])('a sound craft passes the health check with seed %i at %i°/s', async (seed, rateDegPerS) => {
  expect((await run(await boot({ seed, rateDegPerS }), '6.4', QUICK)).failure).toBeUndefined();
});
