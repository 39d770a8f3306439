// Usage: node --expose-gc dist/bench/simulation.js. The speed of the whole stack: physics, chips, managers and service.
import { createDetumbleService } from '../src/adcs/detumble-service';
import { formatTable } from '../src/cli/table';
import { RAD_PER_DEG } from '../src/math/vector';
import { simulateBoard, type Simulation } from '../src/sim';
import { spreadOf } from '../src/sim/study/statistics';

const TARGET_SPEED = 10_000;
// Shorter than any detumble from 30°/s, so that the coils are at work for all of the time that is measured.
const TUMBLE_S = 500;
const TUMBLES_PER_STRETCH = 20;
const WARM_UP_STRETCHES = 2;
const STRETCH_COUNT = 12;

interface Stretch {
  /** Simulated seconds for each second of CPU, on all threads. */
  speed: number;
  heapMiB: number;
}

async function flyStretch({ hardware, advance }: Simulation): Promise<Stretch> {
  const start = process.cpuUsage();
  for (let i = 0; i < TUMBLES_PER_STRETCH; i++) {
    hardware.world.setRate([20 * RAD_PER_DEG, 20 * RAD_PER_DEG, 10 * RAD_PER_DEG]);
    await advance(1000 * TUMBLE_S);
  }
  const { user, system } = process.cpuUsage(start);
  globalThis.gc?.();
  return {
    speed: (TUMBLE_S * TUMBLES_PER_STRETCH * 1e6) / (user + system),
    heapMiB: process.memoryUsage().heapUsed / 2 ** 20,
  };
}

async function main(): Promise<void> {
  const simulation = await simulateBoard();
  const service = createDetumbleService(simulation.board);
  const cycles = { all: 0, detumbling: 0 };
  service.on('cycle', ({ activity }) => {
    cycles.all++;
    if (activity === 'detumbling') cycles.detumbling++;
  });
  service.start();
  const stretches: Stretch[] = [];
  while (stretches.length < WARM_UP_STRETCHES + STRETCH_COUNT) stretches.push(await flyStretch(simulation));
  await simulation.close();

  const warm = stretches.slice(WARM_UP_STRETCHES);
  const speedOf = (part: Stretch[]): number => spreadOf(part.map(({ speed }) => speed)).median ?? NaN;
  const isMet = speedOf(warm) >= TARGET_SPEED;
  if (!isMet) process.exitCode = 1;
  console.log(
    formatTable([
      [
        'Simulated seconds per CPU second',
        speedOf(warm).toFixed(0),
        `target ${TARGET_SPEED}: ${isMet ? 'met' : 'MISSED'}`,
      ],
      [
        'The same from a cold start',
        speedOf(stretches.slice(0, 1)).toFixed(0),
        `over the first ${TUMBLE_S * TUMBLES_PER_STRETCH} s`,
      ],
      [
        'Cost of the last third against the first',
        (speedOf(warm.slice(0, STRETCH_COUNT / 3)) / speedOf(warm.slice(-STRETCH_COUNT / 3))).toFixed(2),
        '1 is linear',
      ],
      [
        'Heap, first and last',
        [warm[0], warm.at(-1)].map((stretch) => stretch?.heapMiB.toFixed(1)).join(', '),
        'MiB',
      ],
      [
        'Control cycles',
        String(cycles.all),
        `${((100 * cycles.detumbling) / cycles.all).toFixed(1)} % of them detumbling`,
      ],
    ]),
  );
}

void main();
