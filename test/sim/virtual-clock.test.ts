import { VirtualClock } from '../../src/sim/virtual-clock';

test('timers fire in time order, and in call order when they tie', async () => {
  const clock = new VirtualClock();
  const woken = [];
  for (const [name, ms] of Object.entries({ c: 30, a: 10, b: 10, late: 31 })) {
    void clock.sleep(ms).then(() => woken.push([name, clock.now()]));
  }
  await clock.advance(30);
  expect(woken).toEqual([
    ['a', 10],
    ['b', 10],
    ['c', 30],
  ]);
  expect(clock.now()).toBe(30);
});

test('woken code finishes before time moves on, however long its promise chain', async () => {
  const clock = new VirtualClock();
  const finishedAt = clock.sleep(1).then(async () => {
    for (let i = 0; i < 1000; i++) await Promise.resolve();
    return clock.now();
  });
  await clock.advance(100);
  expect(await finishedAt).toBe(1);
});

test('an aborted sleep resolves at once and leaves the other timers alone', async () => {
  const clock = new VirtualClock();
  const stop = new AbortController();
  const aborted = clock.sleep(50, stop.signal);
  const other = clock.sleep(70);
  stop.abort();
  await aborted;
  expect(clock.now()).toBe(0);
  await clock.run(other);
  expect(clock.now()).toBe(70);
});

test('time stands still while real I/O is held', async () => {
  const clock = new VirtualClock();
  const doneAt = clock.hold(new Promise((resolve) => setTimeout(resolve, 5))).then(() => clock.now());
  await clock.advance(1000);
  expect(await doneAt).toBe(0);
});

test('run stops time as soon as its work is done', async () => {
  const clock = new VirtualClock();
  void clock.sleep(500);
  await clock.run(clock.sleep(20));
  await new Promise(setImmediate);
  expect(clock.now()).toBe(20);
});
