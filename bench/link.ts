// A command's round trip beside a bare TCP echo, each served by a second process over loopback.
import { fork } from 'node:child_process';
import { createSecretKey } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { systemClock } from '../protos/system-clock';
import { formatTable } from '../src/cli/table';
import { connectLink, serveLink } from '../src/link';
import { Registry } from '../src/ops/parameters';

const ROUNDS = 40;
const TRIPS_PER_ROUND = 500;
const TRANSFER_BYTES = 8 * 2 ** 20;
const NAME = 'bench.Link.value';
const BLOCK = 'bench.Link.content';
const KEY = createSecretKey('a key for this benchmark and nothing else', 'ascii');

type Ports = Record<'echo' | 'plain' | 'signed', number>;

async function serve(dataDir: string): Promise<void> {
  const registry = new Registry(systemClock);
  const component = registry.component('bench.Link');
  let content: Uint8Array = new Uint8Array();
  component.parameter('value', { type: 'uint32', description: 'Any number.' });
  component.block('content', {
    indices: [0, 0],
    description: 'Any bytes.',
    query: () => content.length,
    read: () => content,
    write: (_, bytes) => void (content = bytes),
  });
  const echo = createServer({ noDelay: true }, (socket) => socket.on('data', (chunk) => socket.write(chunk)));
  await once(echo.listen(0, '127.0.0.1'), 'listening');
  const ports: Ports = {
    echo: (echo.address() as AddressInfo).port,
    plain: (await serveLink(registry, { port: 0, beacon: [NAME] })).port,
    signed: (await serveLink(registry, { port: 0, beacon: [NAME], key: KEY, dataDir })).port,
  };
  process.on('disconnect', () => process.exit()).send?.(ports);
}

async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

async function measure(ports: Ports): Promise<void> {
  const socket = connect({ host: '127.0.0.1', port: ports.echo, noDelay: true });
  let echoed: ((chunk: Buffer) => void) | undefined;
  socket.on('data', (chunk) => echoed?.(chunk));
  // The size of a Get.
  const message = Buffer.alloc(15);
  const plain = await connectLink({ port: ports.plain });
  const signed = await connectLink({ port: ports.signed, key: KEY });
  const cases = Object.entries({
    'bare TCP echo': () => new Promise((resolve) => ((echoed = resolve), socket.write(message))),
    Get: () => plain.get(NAME),
    Set: () => plain.set(NAME, 7),
    'signed Get': () => signed.get(NAME),
    'signed Set': () => signed.set(NAME, 7),
  }).map(([name, trip]) => ({ name, trip, timesMs: [] as number[] }));
  // The cases take turns, so that a busy spell on the machine falls on all of them.
  for (let round = 0; round < ROUNDS; round++)
    for (const { trip, timesMs } of cases)
      for (let i = 0; i < TRIPS_PER_ROUND; i++) timesMs.push(await elapsedMs(trip));

  const echoMs = median(cases[0]?.timesMs ?? []);
  const rows = cases.map(({ name, timesMs }) => [
    name,
    (1000 * median(timesMs)).toFixed(1),
    (median(timesMs) / echoMs).toFixed(2),
  ]);
  console.log(formatTable([['round trip', 'median µs', 'times the echo'], ...rows]));
  const upMs = await elapsedMs(() => signed.uplink(0, new Uint8Array(TRANSFER_BYTES), { block: BLOCK }));
  const downMs = await elapsedMs(() => signed.downlink(0, undefined, { block: BLOCK }));
  console.log(`8 MiB, signed and verified: up in ${upMs.toFixed(0)} ms, down in ${downMs.toFixed(0)} ms`);
  socket.destroy();
  await Promise.all([plain.close(), signed.close()]);
}

async function main(): Promise<void> {
  const dataDir = mkdtempSync(join(tmpdir(), 'flatsat-bench-'));
  const craft = fork(__filename, [dataDir]);
  try {
    const [ports] = (await once(craft, 'message')) as [Ports];
    await measure(ports);
  } finally {
    craft.disconnect();
    rmSync(dataDir, { recursive: true });
  }
}

const [servedDataDir] = process.argv.slice(2);
void (servedDataDir === undefined ? main() : serve(servedDataDir));
