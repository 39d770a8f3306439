// The DRV2605L holds its level when its host dies, so these kill real processes and watch the chip models.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectLink } from '../../src/link';
import { MAX_IMAGE_BYTES } from '../../src/ops/boot/image-file';
import { stockBoard } from '../../src/sim';
import { describeOnLinux, linuxBoard, startFlatsat } from '../support/linux-board';
import { until } from '../support/until';

// Loaded into both processes. SIGUSR2 makes the one that gets it misbehave as SABOTAGE says.
const SABOTEUR = `process.on('SIGUSR2', () => {
  if (process.env.SABOTAGE === 'throw') throw new Error('sabotage');
  if (process.env.SABOTAGE === 'babble') return void process.send(null, () => process.exit(3));
  if (process.env.SABOTAGE === 'reject') return void Promise.reject(new Error('sabotage'));
  for (;;);
});`;

describeOnLinux('flatsat run', () => {
  let rig, run, cwd;
  const flightPids = () => [...run.output.stderr.matchAll(/in process (\d+)/g)].map(([, pid]) => Number(pid));
  const isOn = () => rig.hardware.energised().length > 0;

  async function start({ sabotage = '', board = stockBoard('2u'), faults = [] } = {}) {
    cwd = mkdtempSync(join(tmpdir(), 'flatsat-run-'));
    writeFileSync(join(cwd, 'saboteur.js'), SABOTEUR);
    writeFileSync(join(cwd, 'board.json'), JSON.stringify(board));
    rig = await linuxBoard({ faults });
    const env = { ...rig.env, SABOTAGE: sabotage, NODE_OPTIONS: `--require ${join(cwd, 'saboteur.js')}` };
    run = startFlatsat(['run', '--board', 'board.json', '--port', '0'], { env, cwd });
  }

  /** Sends a signal just after the coils come on, so that the cycle's own pause cannot pass for safing. */
  async function signalWhileDriving(pid: () => number, signal: string) {
    await until(() => flightPids().length > 0 && isOn(), 'the coils');
    let lastOnMs = 0;
    await until(() => {
      if (!isOn()) lastOnMs = performance.now();
      return lastOnMs > 0 && performance.now() - lastOnMs > 100;
    }, 'a new cycle');
    process.kill(pid(), signal);
  }

  afterEach(async () => {
    run.child.kill('SIGTERM');
    await run.done;
    await rig.close();
    rmSync(cwd, { recursive: true });
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGTSTP'])(
    '%s ends both processes with the coils off',
    async (signal) => {
      await start();
      await signalWhileDriving(() => run.child.pid, signal);
      expect((await run.done).code).toBe(0);
      expect(isOn()).toBe(false);
    },
  );

  test.each([
    ['is killed', 'SIGKILL', ''],
    ['throws', 'SIGUSR2', 'throw'],
  ])(
    'when the launcher %s, the coils are off within 2 s and the flight process ends',
    async (_, signal, sabotage) => {
      await start({ sabotage });
      await signalWhileDriving(() => run.child.pid, signal);
      await until(() => !isOn(), 'safing', 2000);
      // The pipes close only when the flight process, which shares them, has gone too.
      await run.done;
      expect(isOn()).toBe(false);
    },
  );

  test.each([
    ['is killed', 'SIGKILL', '', 2000, /killed by SIGKILL/],
    ['throws', 'SIGUSR2', 'throw', 2000, /Uncaught error.*sabotage/],
    ['leaves a rejection unhandled', 'SIGUSR2', 'reject', 2000, /Uncaught error.*sabotage/],
    ['sends its launcher nonsense', 'SIGUSR2', 'babble', 2000, /exited with code 3/],
    ['blocks its event loop', 'SIGUSR2', 'block', 5000, /stopped responding/],
  ])(
    'when the flight process %s, the coils go off in time and it is restarted',
    async (_, signal, sabotage, limitMs, cause) => {
      await start({ sabotage });
      await signalWhileDriving(() => flightPids()[0], signal);
      await until(() => !isOn(), 'safing', limitMs);
      await until(() => flightPids().length === 2 && isOn(), 'the restart');
      expect(run.output.stderr).toMatch(cause);
    },
  );

  test('restarts back off', async () => {
    await start();
    for (const count of [1, 2]) {
      await until(() => flightPids().length === count, 'a flight');
      process.kill(flightPids().at(-1), 'SIGKILL');
    }
    await until(() => flightPids().length === 3, 'the third flight');
    expect(run.output.stderr.match(/Restarting in \d+ s/g)).toEqual([
      'Restarting in 1 s',
      'Restarting in 2 s',
    ]);
  });

  test('a failed critical device ends it with the cause', async () => {
    const board = stockBoard('2u');
    board.devices.imu.critical = true;
    await start({ board, faults: ['imu:absent'] });
    expect(await run.done).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/flatsat: .*critical.*imu/),
    });
  });

  test('the flight process stays under 80 MB resident, with the largest image and a client', async () => {
    await start();
    const functions = Array.from(
      { length: 11_000 },
      (_, i) => `function f${i}(a, b) { const c = a * ${i} + b; return c > 3 ? 'x${i}' : Math.sin(c); },`,
    );
    const source = `export const version = 1, components = [], all = [\n${functions.join('\n')}];`;
    writeFileSync(join(cwd, 'flight-program.mjs'), source);
    const built = await startFlatsat(['image', 'build', 'flight-program.mjs', '--json'], { cwd }).done;
    expect(JSON.parse(built.stdout).byteCount).toBeGreaterThan(0.9 * MAX_IMAGE_BYTES);
    await until(() => flightPids().length === 1, 'the first flight');
    const port = /listening on \S+:(\d+)/.exec(run.output.stderr)[1];
    const ground = (...words: string[]) => startFlatsat([...words, '--port', port], { cwd }).done;
    await ground('image', 'upload', 'flight-program.image');
    expect((await ground('procedure', 'EIR-OPS-024', '--option', 'image=primary2')).code).toBe(0);
    const craft = await connectLink({ port: Number(port) });
    const { main } = rig.hardware.buses;
    const enough = main.transferCount + 600;
    await until(() => main.transferCount > enough, 'many cycles', 50_000).finally(() => craft.close());
    const peakKb = Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${flightPids()[1]}/status`, 'utf8'))[1]);
    expect(peakKb * 1024).toBeLessThan(80e6);
  }, 120_000);
});
