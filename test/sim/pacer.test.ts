import { Pacer } from '../../src/sim/pacer';
import { VirtualClock } from '../../src/sim/virtual-clock';

/** Paces against a made-up real time. Each simulated second costs `costMs` of it, and `onSecond` sees it pass. */
async function pace(
  speed: number,
  realMs: number,
  costMs = 0,
  onSecond = (pacer: Pacer, nowMs: number) => void [pacer, nowMs],
) {
  const [clock, stop] = [new VirtualClock(), new AbortController()];
  let nowMs = 0;
  const pass = (ms: number) => (nowMs += ms) >= realMs && stop.abort();
  const pacer = new Pacer(clock, speed, { now: () => nowMs, sleep: async (ms) => void pass(ms) });
  void (async () => {
    for (;;) {
      await clock.sleep(1000);
      pass(costMs);
      onSecond(pacer, nowMs);
    }
  })();
  await pacer.run(stop.signal);
  return clock.now() / 1000;
}

test.each([0.1, 1, 500])('at speed %d, two real seconds are twice that many simulated', async (speed) => {
  expect((await pace(speed, 2000)) / speed).toBeCloseTo(2, 1);
});

test('a simulation that cannot keep up runs as fast as it can, and stops when told', async () => {
  expect(await pace(10_000, 2000, 20)).toBeCloseTo(100, -1);
});

test('lost time is not made up once the speed is lowered', async () => {
  // 50 s in the first real second, then one more, and a quarter of a second that was still owed.
  const seconds = await pace(10_000, 2000, 20, (pacer, nowMs) => void (nowMs >= 1000 && (pacer.speed = 1)));
  expect(seconds).toBeCloseTo(51.25, 0);
});

test.each([0, -1, NaN, 1e6])('speed %d is refused', (speed) => {
  expect(() => new Pacer(new VirtualClock(), speed)).toThrow(/speed: expected 0.1 to 10000/);
});
