import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { SimulatedHardware, type SimulationOptions } from '../../src/sim';
import { serveBuses } from './preload';

export const ROOT = join(__dirname, '..', '..');

/** On Linux these tests always run, and fail if an addon is missing. */
export const describeOnLinux = process.platform === 'linux' ? describe : describe.skip;
export const testOnLinux = process.platform === 'linux' ? test : test.skip;

/** Starts the built `flatsat` command, and collects what it prints. */
export function startFlatsat(args: string[], { env = {}, cwd = ROOT } = {}) {
  const child = spawn(process.execPath, [join(ROOT, 'bin', 'flatsat.js'), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const done = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  );
  return { child, output, done };
}

/** Chip models in real time, served as /dev/i2c-1 to the unmodified i2c-bus addon in any child given `env`. */
export async function linuxBoard(options: SimulationOptions = {}) {
  const hardware = new SimulatedHardware(options);
  const { clock, buses } = hardware;
  const startMs = performance.now();
  const rig = await serveBuses(
    {
      1: {
        transfer: async (address, write, readLength) => {
          await clock.advance(Math.max(0, performance.now() - startMs - clock.now()));
          return buses.main.transfer(address, write, readLength);
        },
        close: () => Promise.resolve(),
      },
    },
    { isOwned: () => false },
  );
  return { hardware, env: rig.env, close: () => rig.close() };
}
