import { Turnstile } from '../../src/linux/turnstile';

test('admits in order, and turns away at once those beyond the limit', async () => {
  const turnstile = new Turnstile(60_000, 2);
  const admitted = [];
  expect([turnstile.tryEnter(), turnstile.tryEnter()]).toEqual([true, false]);
  const line = ['a', 'b'].map((name) => turnstile.wait().then((isIn) => isIn && admitted.push(name)));
  expect(await turnstile.wait()).toBe(false);
  turnstile.leave();
  await line[0];
  expect([admitted, turnstile.tryEnter()]).toEqual([['a'], false]);
  turnstile.leave();
  await line[1];
  turnstile.leave();
  expect([admitted, turnstile.tryEnter()]).toEqual([['a', 'b'], true]);
});

test('a waiter that became overdue while the event loop was blocked is not admitted', async () => {
  const turnstile = new Turnstile(5, 2);
  turnstile.tryEnter();
  const waiting = turnstile.wait();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  turnstile.leave();
  expect([await waiting, turnstile.tryEnter()]).toEqual([false, true]);
});
