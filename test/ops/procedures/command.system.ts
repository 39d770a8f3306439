import { execFile } from 'node:child_process';
import { serveLink } from '../../../src/link';
import { boot } from '../craft';
import { ROOT } from '../../support/linux-board';

jest.setTimeout(180_000);

const node = (...args: string[]) =>
  new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, args, { cwd: ROOT, maxBuffer: 2 ** 24 }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
const flatsat = (...args: string[]) => node('bin/flatsat.js', ...args);

test.each(['EIR-OPS-006.4', 'EIR-OPS-008', 'EIR-OPS-013', 'EIR-OPS-038', 'examples/thermal-guard-check.mjs'])(
  '%s passes on the simulator',
  async (name) => {
    const { code, stdout, stderr } = await flatsat('procedure', name, '--sim');
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/expected .*, actual /);
    expect(stdout).toContain(`${name} passed`);
  },
);

test('a failed step exits 1 and names its cause, and wrong usage exits 2', async () => {
  const failed = await flatsat('procedure', '6.4', '--sim', '--fault', 'mtq1:open', '--json');
  expect([failed.code, JSON.parse(failed.stdout).passed]).toEqual([1, false]);
  expect(failed.stderr).toMatch(/^flatsat: EIR-OPS-006.4: step E.17 failed: MTQ1/);
  for (const args of [
    ['99', '--sim'],
    ['8', '--fault', 'imu:freeze'],
    ['8', '--sim', '--fault', 'x:y'],
    ['8', '--sim', '--option', 'x=1'],
    ['none.mjs', '--sim'],
  ]) {
    const { code, stderr } = await flatsat('procedure', ...args);
    expect([args, code, stderr.trim().split('\n').length]).toEqual([args, 2, 1]);
  }
});

test('over the link, the procedures follow a craft that runs faster than real time', async () => {
  const craft = await boot();
  const server = await serveLink(craft.ops, { port: 0, beacon: craft.beacon });
  const pace = setInterval(() => void craft.advance(500), 10);
  const port = ['--port', String(server.port)];
  try {
    for (const args of [['8'], ['13'], ['38'], ['6.4', '--option', 'passSeconds=30']])
      expect(await flatsat('procedure', ...args, ...port)).toMatchObject({ code: 0, stderr: '' });
    const { stdout } = await flatsat('downlink', '71', '--csv', '--rows', '0-1', ...port);
    expect(stdout.trim().split('\n')).toEqual([
      expect.stringContaining('busVoltages[5V] (V)'),
      expect.stringMatching(/^1,9,/),
      expect.stringMatching(/^1,19,/),
    ]);
  } finally {
    clearInterval(pace);
    await server.close();
  }
});

test('the dictionary needs no running craft', async () => {
  const { stdout } = await flatsat('dictionary', 'mtqPolarity', '--json');
  expect(JSON.parse(stdout)).toMatchObject([{ name: 'payload.WBC.mtqPolaritySwitch', default: 57 }]);
});

test('the device managers load none of this, and this loads no heavy library', async () => {
  const loadedBy = async (entry: string) =>
    (await node('-p', `require('${entry}'); Object.keys(require.cache).join()`)).stdout;
  expect(await loadedBy('flatsat')).not.toMatch(/src.ops/);
  expect(await loadedBy('flatsat/ops')).toMatch(/src.ops/);
  expect(await loadedBy('flatsat/ops')).not.toMatch(/astronomy|satellite|geomagnetism|csv-|src.sim/);
});
