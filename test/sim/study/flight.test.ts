import { stockBoard } from '../../../src/sim/stock-boards';
import { flyDetumble, planFlight } from '../../../src/sim/study/flight';
import { FlightRecord } from '../../../src/sim/study/flight-record';
import { flyAll, overSeeds } from '../../../src/sim/study/monte-carlo';
import { spreadOf } from '../../../src/sim/study/statistics';

const plan = (options) => planFlight(stockBoard('1u'), { rateDegPerS: 5, ...options });

test('a flight ends at rest, later than the bound, and watching does not change it', async () => {
  const record = new FlightRecord();
  const result = await flyDetumble(plan(), record);
  expect(result).toMatchObject({ detumbled: true, activity: 'resting' });
  expect(result.finalRateDegPerS).toBeLessThan(0.5);
  // 4.5°/s of a 0.0019 kg·m² body, against 0.164 A·m² in at most 55 µT.
  expect(result.boundSeconds).toBeGreaterThan(10);
  expect(result.secondsToTarget).toBeGreaterThan(result.boundSeconds);
  expect(record.samples.at(-1).timeS).toBe(result.simulatedSeconds);
  expect(await flyDetumble(plan())).toEqual(result);
});

test('with a dead IMU the coils stay off, and the flight is soon given up', async () => {
  const result = await flyDetumble(plan({ faults: ['imu:absent'] }));
  expect(result).toMatchObject({
    detumbled: false,
    secondsToTarget: null,
    coilEffortAm2S: 0,
    activity: 'standby',
  });
  expect(result.simulatedSeconds).toBeLessThan(700);
});

test('a flight waits for a fault that is still to come', async () => {
  const record = new FlightRecord();
  await flyDetumble(plan({ rateDegPerS: 0, faults: ['mag:unplug@100s+10s'] }), record);
  const states = record.events.filter(({ device }) => device === 'mag').map(({ state }) => state);
  expect(states).toEqual(['Initialized', 'Failed', 'Initialized']);
});

test("a watcher's failure ends the flight", async () => {
  const onSample = () => {
    throw new Error('disk full');
  };
  await expect(flyDetumble(plan(), { onSample })).rejects.toThrow('disk full');
});

test('a Monte Carlo gives each seed its own flight, in order', async () => {
  const onResult = jest.fn();
  const results = await flyAll(overSeeds(plan({ seed: 7, limitS: 20 }), 3), { threads: 1, onResult });
  expect(onResult.mock.calls.map(([{ seed }]) => seed)).toEqual([7, 8, 9]);
  expect(new Set(results.map(({ finalRateDegPerS }) => finalRateDegPerS)).size).toBe(3);
});

test('flights that never finish count against the figures', () => {
  expect(spreadOf([4, 1, 3, 2])).toEqual({ median: 2.5, p90: expect.closeTo(3.7), worst: 4 });
  expect(spreadOf([null, 1, 2])).toEqual({ median: 2, p90: null, worst: null });
});

test('a record stays small, and keeps both ends', () => {
  const record = new FlightRecord();
  for (let timeS = 0; timeS <= 100_001; timeS++) record.onSample({ timeS });
  expect(record.samples.length).toBeLessThanOrEqual(4000);
  expect([record.samples[0].timeS, record.samples.at(-1).timeS]).toEqual([0, 100_001]);
});

test("a slender craft's nutation, seen through a biased gyro, is not taken for a wiring fault", async () => {
  const result = await flyDetumble(planFlight(stockBoard('3u'), { seed: 50 }));
  expect(result).toMatchObject({ detumbled: true, activity: 'resting' });
});
