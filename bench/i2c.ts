// A manager's reading through the real addon, beside the same transfer on bare i2c-bus.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createDetumbleService, type I2CBus, LinuxI2CBus, LSM6DSOXManager } from '../src';
import { loadAddon } from '../src/linux/addon';
import { packageFile } from '../src/package-info';
import { SimulatedHardware, simulateBoard } from '../src/sim';

const ROUNDS = 200;
const CALLS_PER_ROUND = 200;
const [IMU_ADDRESS, STATUS, BURST_BYTES] = [0x6b, 0x1e, 16];

interface BareBus {
  readI2cBlock: (address: number, register: number, length: number, into: Buffer) => Promise<unknown>;
  close: () => Promise<void>;
}

async function microsecondsPerCall(call: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  for (let i = 0; i < CALLS_PER_ROUND; i++) if ((await call()) === null) throw new Error('A reading failed.');
  return ((performance.now() - startMs) * 1000) / CALLS_PER_ROUND;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

async function compare(): Promise<void> {
  const bare = await (
    loadAddon('i2c-bus') as { openPromisified: (bus: number) => Promise<BareBus> }
  ).openPromisified(1);
  const bus = new LinuxI2CBus(1);
  const imu = new LSM6DSOXManager({ bus, address: IMU_ADDRESS });
  await imu.init();
  const buffer = Buffer.alloc(BURST_BYTES);
  const rounds: { bareUs: number; managerUs: number }[] = [];
  // Short alternating rounds, so that both see the same machine.
  for (let round = 0; round < ROUNDS; round++) {
    const bareUs = await microsecondsPerCall(() =>
      bare.readI2cBlock(IMU_ADDRESS, STATUS, BURST_BYTES, buffer),
    );
    rounds.push({ bareUs, managerUs: await microsecondsPerCall(() => imu.getAngularVelocity()) });
  }
  await Promise.all([imu.close(), bus.close(), bare.close()]);
  const ratio = median(rounds.map(({ bareUs, managerUs }) => managerUs / bareUs));
  console.log(
    `Gyro reading ${median(rounds.map(({ managerUs }) => managerUs)).toFixed(1)} µs, ` +
      `bare transfer ${median(rounds.map(({ bareUs }) => bareUs)).toFixed(1)} µs: ${ratio.toFixed(2)} times (target 1.15)`,
  );
}

async function serveAndCompare(): Promise<void> {
  const { serveBuses } = createRequire(__filename)(packageFile('test', 'support', 'preload')) as {
    serveBuses: (
      buses: Record<number, I2CBus>,
    ) => Promise<{ env: Record<string, string>; close: () => Promise<void> }>;
  };
  const { clock, buses } = new SimulatedHardware({ world: 'bench' });
  const chips = buses.main as I2CBus;
  const rig = await serveBuses({
    1: {
      // A sample period passes before each transfer, so the comparison has no wait for data-ready in it.
      transfer: (address, write, length) =>
        clock.advance(10).then(() => chips.transfer(address, write, length)),
      close: () => chips.close(),
    },
  });
  const child = spawn(process.execPath, [__filename, 'compare'], {
    stdio: 'inherit',
    env: { ...process.env, ...rig.env },
  });
  [process.exitCode] = (await once(child, 'exit')) as [number];
  await rig.close();
}

async function countOneCycle(): Promise<void> {
  const { board, hardware, advance, close } = await simulateBoard();
  const service = createDetumbleService(board);
  const bus = hardware.buses.main;
  service.start();
  await advance(60_000);
  let cycles = 0;
  service.on('cycle', () => cycles++);
  const [transfers, bytes] = [bus?.transferCount ?? 0, bus?.byteCount ?? 0];
  await advance(600_000);
  const perCycle = (total = 0, before = 0): string => ((total - before) / cycles).toFixed(1);
  console.log(
    `One control cycle of the 2U: ${perCycle(bus?.transferCount, transfers)} transfers, ${perCycle(bus?.byteCount, bytes)} bytes`,
  );
  await close();
}

void (process.argv[2] === 'compare' ? compare() : serveAndCompare().then(countOneCycle));
