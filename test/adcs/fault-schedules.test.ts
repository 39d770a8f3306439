import fc from 'fast-check';
import { flyClean } from '../../bench/campaign/clean-flight';
import { flySchedule, randomSchedule } from '../../bench/campaign/fault-flight';

test('random fault schedules break no invariant', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      expect((await flySchedule(randomSchedule(seed))).violations).toEqual([]);
    }),
    { seed: 3, numRuns: 60, endOnFailure: true },
  );
});

test('fault-free flights raise no alarm', async () => {
  for (let seed = 1; seed <= 10; seed++) expect(await flyClean(seed, 60_000)).toEqual([]);
});

test('the judge notices a coil that stays on', async () => {
  // This bus acknowledges and echoes the commands that stop a coil, without passing them on.
  const lyingBus = (bus) => {
    let swallowed;
    return {
      close: () => bus.close(),
      transfer: async (address, write, readLength) => {
        const isStop =
          address === 0x5a && ((write[0] === 2 && write[1] === 0) || (write[0] === 1 && write[1] === 0x45));
        if (isStop) swallowed = write[0] === 1 ? [0x45, 0] : [0x05, 0];
        else if (address === 0x5a && write.length > 1) swallowed = undefined;
        if (isStop) return new Uint8Array(0);
        if (swallowed && address === 0x5a && readLength === 3) return Uint8Array.of(0xe0, ...swallowed);
        return bus.transfer(address, write, readLength);
      },
    };
  };
  const { violations } = await flySchedule(
    { seed: 1, isRedundant: false, faults: [], stopAtMs: 5000 },
    lyingBus,
  );
  expect(violations).toEqual(expect.arrayContaining(['coilX was on after stop', 'coilX was on after close']));
});
