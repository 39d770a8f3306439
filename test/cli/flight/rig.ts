import { connectLink, loadKey } from '../../../src/link';
import { temporaryFolders } from '../../ops/storage/test-disk';
import { startFlatsat } from '../../support/linux-board';
import { until } from '../../support/until';

export const newFolder = temporaryFolders();

const tidies: (() => unknown)[] = [];
afterEach(async () => {
  for (const tidy of tidies.splice(0).reverse()) await tidy();
});

/** Runs `tidy` after the test. */
export const afterTest = (tidy: () => unknown) => void tidies.push(tidy);

/** Starts `flatsat run` on a free port, and stops it after the test. */
export function startRun(args: string[], options) {
  const run = startFlatsat(['run', '--port', '0', ...args], options);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (run.child.kill(signal), run.done);
  afterTest(stop);
  const flights = () =>
    [...run.output.stderr.matchAll(/Flying (\w+) .* process (\d+), listening on [\d.]+:(\d+)/g)].map(
      ([, image, pid, port]) => ({ image, pid: Number(pid), port: Number(port) }),
    );
  /** Waits for the flight with this number, from 1. */
  const flight = async (count: number) => {
    await until(() => flights().length >= count || run.child.exitCode !== null, `flight ${count}`);
    if (flights().length < count) throw new Error((await run.done).stderr);
    return flights()[count - 1];
  };
  return { ...run, stop, flights, flight };
}

/** A run that is flying, with a client, and the ground commands aimed at it. */
export async function fly(args = ['--sim', '--speed', '20'], { cwd = newFolder(), env = {} } = {}) {
  const run = startRun(args, { cwd, env });
  const { port } = await run.flight(1);
  const craft = await connectLink({ port, key: await loadKey(undefined, env) });
  afterTest(() => craft.close());
  const ground = (...words: string[]) => startFlatsat([...words, '--port', String(port)], { cwd, env }).done;
  return { ...run, cwd, port, craft, ground };
}
