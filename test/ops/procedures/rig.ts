import { findProcedure, runProcedure } from '../../../src/ops';
import { boot, MODE_STATE, STANDBY } from '../craft';

export const QUICK = { collectSeconds: 25, passSeconds: 5 };

export const run = (craft, name: string, options = {}) =>
  runProcedure(findProcedure(name).procedure, craft.ops, { sleep: craft.advance, options });

/** The health check must fail so, and leave the craft safe and ready for another run. */
export async function expectCaught(fault: string, named: RegExp) {
  const craft = await boot({ faults: [fault] });
  const { failure, steps } = await run(craft, 'health', QUICK);
  expect(failure).toMatch(named);
  expect([craft.hardware.energised(), await craft.ops.get(MODE_STATE), steps.at(-1).id]).toEqual([
    [],
    STANDBY,
    'Safe',
  ]);
  expect(await craft.ops.get('cdh.logging.ADCSDebugLogger.enabled')).toBe(0);
  expect(await craft.ops.get('cdh.scheduling.TimeAction.entryEnabled', [1, 1])).toEqual([0]);
}
