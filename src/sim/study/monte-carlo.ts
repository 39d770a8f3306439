import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { flyDetumble, type FlightPlan, type FlightResult } from './flight';

/** How to run many flights. */
export interface MonteCarloOptions {
  /** Default: one for each core. With 1, the flights run in this thread. */
  threads?: number;
  /** Called for each result in the order of the plans, as soon as all before it are in. */
  onResult?: (result: FlightResult) => void;
  /** Called as each flight ends. */
  onProgress?: (doneCount: number) => void;
}

/** The same plan for `count` seeds in a row, from its own. */
export const overSeeds = (plan: FlightPlan, count: number): FlightPlan[] =>
  Array.from({ length: count }, (_, i) => ({ ...plan, seed: plan.seed + i }));

async function flyOn(worker: Worker, plan: FlightPlan): Promise<FlightResult> {
  worker.postMessage(plan);
  const [result] = (await once(worker, 'message')) as [FlightResult];
  return result;
}

/** Flies every plan. Flights share nothing, so the results do not depend on the number of threads. */
export async function flyAll(
  plans: readonly FlightPlan[],
  { threads = availableParallelism(), onResult, onProgress }: MonteCarloOptions = {},
): Promise<FlightResult[]> {
  const results = new Array<FlightResult>(plans.length);
  const queue = plans.entries();
  let doneCount = 0;
  let reportedCount = 0;
  const work = async (fly: (plan: FlightPlan) => Promise<FlightResult>): Promise<void> => {
    for (const [index, plan] of queue) {
      results[index] = await fly(plan);
      onProgress?.(++doneCount);
      for (let next = results[reportedCount]; next; next = results[++reportedCount]) onResult?.(next);
    }
  };

  const length = Math.min(threads, plans.length);
  const workers = length > 1 ? Array.from({ length }, () => new Worker(join(__dirname, 'worker.js'))) : [];
  try {
    if (workers.length === 0) await work(flyDetumble);
    await Promise.all(workers.map((worker) => work((plan) => flyOn(worker, plan))));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return results;
}
