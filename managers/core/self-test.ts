import type { Clock } from '../../protos/clock';
import type { Vec3 } from '../../protos/reading';
import { vectorLE } from './bytes';
import type { Bits, Registers } from './registers';

/** What one sensor's self-test measured. Vectors are in the chip's own axes, and in `unit`. */
export interface SelfTestResult {
  sensor: string;
  unit: string;
  /** How far the stimulus moved each output, ignoring sign. */
  change: Vec3;
  /** The maker's pass limits. */
  low: Vec3;
  high: Vec3;
}

/** A manager whose chip can test itself. */
export interface SelfTesting {
  /** Null if the chip could not be worked. The chip ends as it was configured, or else gives no readings. */
  selfTest(): Promise<SelfTestResult[] | null>;
}

/** ST's procedure: average the outputs, switch a built-in stimulus on, and average them again. */
export interface SelfTestProcedure extends Omit<SelfTestResult, 'change'> {
  setUp: readonly Bits[];
  stimulus: Bits;
  /** The wait after `setUp`, and after `stimulus`. */
  settleMs: number;
  ready: Bits;
  outputPointer: number;
  rateHz: number;
  sampleCount: number;
  unitsPerCount: number;
}

async function meanAfter(
  writes: readonly Bits[],
  { settleMs, ready, outputPointer, rateHz, sampleCount, unitsPerCount }: SelfTestProcedure,
  registers: Registers,
  clock: Clock,
): Promise<Vec3> {
  const sample = async (): Promise<Vec3> => {
    await registers.waitFor(ready, 500 / rateHz, 3000 / rateHz + 20, 'a self-test sample');
    return vectorLE(await registers.read(outputPointer, 6), 0);
  };
  await registers.apply(writes);
  await clock.sleep(settleMs);
  // The first may be from before the change.
  await sample();
  const samples: Vec3[] = [];
  while (samples.length < sampleCount) samples.push(await sample());
  const mean = (axis: 0 | 1 | 2): number =>
    (samples.reduce((sum, counts) => sum + counts[axis], 0) / sampleCount) * unitsPerCount;
  return [mean(0), mean(1), mean(2)];
}

/** Runs each procedure. `restore` resets and configures the chip, and runs whatever happens. */
export async function runSelfTests(
  procedures: readonly SelfTestProcedure[],
  registers: Registers,
  clock: Clock,
  restore: () => Promise<void>,
): Promise<SelfTestResult[]> {
  const results: SelfTestResult[] = [];
  try {
    for (const procedure of procedures) {
      const { sensor, unit, low, high, setUp, stimulus } = procedure;
      const before = await meanAfter(setUp, procedure, registers, clock);
      const after = await meanAfter([stimulus], procedure, registers, clock);
      const moved = (axis: 0 | 1 | 2): number => Math.abs(after[axis] - before[axis]);
      results.push({ sensor, unit, change: [moved(0), moved(1), moved(2)], low, high });
    }
  } finally {
    // One bad transfer must not leave the stimulus on.
    await restore().catch(restore);
  }
  return results;
}
