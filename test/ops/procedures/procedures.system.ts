import { findProcedure, type Procedure, runProcedure } from '../../../src/ops';
import { waitOnCraft } from '../../../src/ops/procedures/craft-wait';
import { boot, MODE_STATE, MTQ, SPIN, TEST } from '../craft';
import { expectCaught, QUICK, run } from './rig';

test('all four pass in turn on one craft, and leave its coils off', async () => {
  const craft = await boot();
  for (const [name, options] of [
    ['008', { timeoutSeconds: 10 }],
    ['013', {}],
    ['038', { controlSelect: 2 }],
    ['006.4', QUICK],
  ] as const) {
    const { failure, steps } = await run(craft, name, options);
    expect([name, failure, craft.hardware.energised()]).toEqual([name, undefined, []]);
    if (name === '006.4') expect(steps.filter(({ id }) => id === 'E.15')).toHaveLength(10);
  }
});

test.each([
  ['mtq2:open', /^step E\.17 failed: MTQ2 \(\+Y\) current at 50 %.*dead/],
  ['imu:freeze', /^step D\.1 failed: Gyro.*imu has failed.*frozen/],
  ['bus5v:low-voltage', /^step D\.1 failed: 5 V bus voltage: expected 4.85 to 5.15 V, got [34]\./],
])('the health check catches and names %s', expectCaught);

test('the mode change uses row 0 on failsafe, and can change what the timeout sets', async () => {
  const craft = await boot({ image: 'failsafe' });
  const { failure } = await run(craft, '8', {
    mode: '5550AAA8',
    modeAfter: 'spin stabilised',
    timeoutSeconds: '5',
  });
  expect([failure, await craft.ops.get(MODE_STATE)]).toEqual([undefined, SPIN]);
  expect((await run(craft, '8', { timeoutSeconds: 901 })).failure).toMatch(/^step B\.5 .*900 s at most/);
});

test('names are matched leniently, and options strictly', async () => {
  for (const text of [
    'EIR-OPS-006.4',
    'eir_ops_6.4',
    '6.4',
    'ops006-4',
    'ADCS health check',
    'eir-ops-006.4-adcs-health-check',
  ])
    expect(findProcedure(text).name).toBe('EIR-OPS-006.4');
  for (const text of ['adcs', '', '3', 'EIR-OPS-039'])
    expect(() => findProcedure(text)).toThrow(/expected one of EIR/);
  const craft = await boot();
  await expect(run(craft, '8', { mod: 'Test' })).rejects.toThrow(/did you mean mode/);
  await expect(run(craft, '8', { watch: 'soon' })).rejects.toThrow(/expected a number/);
});

test('a stopped procedure makes the craft safe, and reports each step twice', async () => {
  const { ops, advance, hardware } = await boot();
  const [stop, seen] = [new AbortController(), []];
  const procedure: Procedure = async (client, { step, wait }) => {
    step('1', 'Drive');
    await client.set(MODE_STATE, TEST);
    await client.set(MTQ, 50, [0, 0]);
    step('2', 'Hold');
    stop.abort();
    await wait(600);
  };
  const onStep = ({ id, status }) => seen.push(`${id} ${status}`);
  const { failure } = await runProcedure(procedure, ops, { sleep: advance, signal: stop.signal, onStep });
  expect([failure, hardware.energised()]).toEqual(['step 2 failed: the operator stopped the procedure', []]);
  expect(seen).toEqual(['1 running', '1 passed', '2 running', '2 failed', 'Safe running', 'Safe passed']);
});

test.each([0.5, 1, 20, 100])(
  'a wait keeps to the time of a craft that runs %d times as fast',
  async (speed) => {
    let craftMs = 12_345;
    const ops = { get: async () => Math.floor(craftMs / 1000) };
    await waitOnCraft(ops as never, 60, async (ms) => void (craftMs += ms * speed), undefined);
    expect(Math.abs(craftMs - 72_345)).toBeLessThan(1500);
  },
);
