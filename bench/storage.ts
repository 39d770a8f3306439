// Usage: node dist/bench/storage.js [FOLDER]. Give a folder on the SD card: the default one may be in memory.
import { mkdtemp, open, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { formatTable } from '../src/cli/table';
import { type Claim, diskFolder, MAX_ROWS, Storage } from '../src/ops/storage';
import { channelFileName } from '../src/ops/storage/channel-file';

const ROW = new Uint8Array(100).fill(0x5a);
const LOGGER = { owner: 'Benchmark', rowLength: ROW.length, layout: 'bench/1' };
const APPEND_ROUNDS = 2000;
const OPEN_ROUNDS = 15;
const APPEND_TARGET_RATIO = 1.3;

type Work = () => Promise<unknown>;

/** The median milliseconds of each. They take turns going first, so that both meet the same load. */
async function race(rounds: number, ours: Work, bare: Work): Promise<[number, number]> {
  const oursMs: number[] = [];
  const bareMs: number[] = [];
  const turns = [
    { work: ours, times: oursMs },
    { work: bare, times: bareMs },
  ];
  for (let round = 0; round < rounds; round++) {
    for (const { work, times } of turns.reverse()) {
      const startMs = performance.now();
      await work();
      times.push(performance.now() - startMs);
    }
  }
  const median = (times: number[]): number => times.sort((a, b) => a - b)[rounds >> 1] ?? NaN;
  return [median(oursMs), median(bareMs)];
}

async function filled(path: string, rowCount: number): Promise<{ storage: Storage; claim: Claim }> {
  const storage = await Storage.open(diskFolder(path));
  const claim = await storage.claim(1, LOGGER);
  for (let left = rowCount; left > 0; left -= 1000) {
    await Promise.all(Array.from({ length: Math.min(left, 1000) }, () => claim.append(ROW)));
  }
  return { storage, claim };
}

/** Like is compared with like: overwriting is cheaper than growing a file, for the bare write as well. */
async function appends(path: string, rowCount: number): Promise<[number, number]> {
  const { storage, claim } = await filled(path, rowCount);
  const file = await open(join(path, 'bare'), 'w');
  if (rowCount > MAX_ROWS) await file.writeFile(new Uint8Array(APPEND_ROUNDS * ROW.length));
  await file.sync();
  let count = 0;
  const bare = async (): Promise<void> => {
    await file.write(ROW, 0, ROW.length, ROW.length * count++);
    await file.datasync();
  };
  const medians = await race(APPEND_ROUNDS, () => claim.append(ROW), bare);
  await Promise.all([file.close(), storage.close()]);
  return medians;
}

async function opening(path: string, rowCount: number): Promise<[number, number]> {
  await (await filled(path, rowCount)).storage.close();
  const reopen = async (): Promise<void> => (await Storage.open(diskFolder(path))).close();
  return race(OPEN_ROUNDS, reopen, () => readFile(join(path, channelFileName(1))));
}

/** The longest that the event loop waits during an uplink, downlink and opening of a full channel. */
async function longestStallMs(path: string): Promise<number> {
  const image = new Uint8Array(MAX_ROWS * 256).fill(0x5a);
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const storage = await Storage.open(diskFolder(path));
  await storage.uplink(1, image);
  await storage.read(1);
  await storage.close();
  await (await Storage.open(diskFolder(path))).close();
  delay.disable();
  return delay.max / 1e6;
}

async function main(): Promise<void> {
  const root = await mkdtemp(join(process.argv[2] ?? tmpdir(), 'flatsat-bench-'));
  try {
    const table = [['100-byte rows', 'median ms', 'bare ms', 'ratio', 'bare is']];
    const cases = [
      ['append to a new channel', appends, 0],
      ['append at 60,000 rows', appends, 60_000],
      ['append after wrapping', appends, 70_000],
      ['open at 6,500 rows', opening, 6500],
      ['open at 65,535 rows', opening, MAX_ROWS],
    ] as const;
    for (const [name, measure, rowCount] of cases) {
      const [oursMs, bareMs] = await measure(join(root, String(rowCount)), rowCount);
      const bare =
        measure === appends ? `write and sync (target ${APPEND_TARGET_RATIO})` : 'reading the file';
      table.push([name, oursMs.toFixed(3), bareMs.toFixed(3), (oursMs / bareMs).toFixed(2), bare]);
    }
    console.log(formatTable(table));
    const stallMs = await longestStallMs(join(root, 'image'));
    console.log(
      `\nLongest event-loop delay in a 16 MiB uplink, downlink and opening: ${stallMs.toFixed(1)} ms`,
    );
  } finally {
    await rm(root, { recursive: true });
  }
}

void main();
