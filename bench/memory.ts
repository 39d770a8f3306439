// Thirty simulated days of flight with a flapping IMU and a flapping coil. The heap must not grow.
import { createDetumbleService } from '../src';
import { simulateBoard } from '../src/sim';

const DAYS = 30;
const FLAPS_PER_DAY = 720;
const FLAP_MS = 86_400_000 / FLAPS_PER_DAY;
const FAULTS = ['imu:unplug+20s', 'coilY:hang+20s', 'imu:hang+20s', 'mag:flaky+20s~0.8'];

function heapMb(): number {
  if (!globalThis.gc) throw new Error('Run this with `npm run bench -- memory`, or with node --expose-gc.');
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

async function main(): Promise<void> {
  const { board, hardware, advance, close } = await simulateBoard();
  createDetumbleService(board).start();
  const heapsMb: number[] = [];
  for (let day = 1; day <= DAYS; day++) {
    // A new tumble each day keeps the coils at work.
    hardware.world.setRate([0.3, -0.2, 0.3]);
    for (let flap = 0; flap < FLAPS_PER_DAY; flap++) {
      hardware.inject(FAULTS[flap % FAULTS.length] ?? '');
      await advance(FLAP_MS);
    }
    heapsMb.push(heapMb());
    if (day === 1 || day % 10 === 0) console.log(`day ${day}: heap ${heapMb().toFixed(2)} MB`);
  }
  await close();
  const recoveries = board.devices().reduce((sum, { counters }) => sum + counters.recoveries, 0);
  const growthMb = (heapsMb.at(-1) ?? 0) - (heapsMb[0] ?? 0);
  console.log(`${recoveries} recoveries; the heap grew by ${growthMb.toFixed(2)} MB after day 1`);
  if (growthMb > 1) process.exitCode = 1;
}

void main();
