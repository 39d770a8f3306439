// `flatsat run` as real processes, over loopback.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { choosePort } from '../../../src/cli/flight/claims';
import { connectLink, loadKey } from '../../../src/link';
import { OBC } from '../../ops/boot/images';
import { linuxBoard, ROOT, testOnLinux } from '../../support/linux-board';
import { until } from '../../support/until';
import { afterTest, fly, newFolder, startRun } from './rig';

const KEY = 'a-key-for-this-test-only-0123456789';

async function listening(accept = (socket) => socket.destroy()): Promise<number> {
  const server = createServer(accept).listen(0, '127.0.0.1');
  afterTest(() => void server.close());
  await once(server, 'listening');
  return (server.address() as { port: number }).port;
}

test('all five procedures pass over the link, and stored rows outlast them', async () => {
  const { craft, ground, flights } = await fly(['--sim', '--speed', '25']);
  await craft.uplink(
    60,
    Uint8Array.from({ length: 900 }, (_, i) => i),
  );
  const rows = await craft.downlink(60);
  for (const number of ['006.4', '008', '013', '038', '024']) {
    const { code, stdout, stderr } = await ground('procedure', `EIR-OPS-${number}`);
    expect([number, stderr, code, stdout]).toEqual([
      number,
      '',
      0,
      expect.stringMatching(/passed: \d+ steps/),
    ]);
  }
  expect(await craft.downlink(60)).toEqual(rows);
  const [first, second] = flights();
  expect([second.image, second.port, second.pid === first.pid]).toEqual(['primary1', first.port, false]);
}, 240_000);

test('a simulator that cannot keep up still answers, and is not taken for hung', async () => {
  const { craft, flights, stop } = await fly(['--sim', '--speed', '10000', '--fault', 'imu:absent']);
  const startMs = performance.now();
  await until(
    async () => (await craft.get('core.OBT.uptime'), performance.now() - startMs > 5000),
    'five seconds',
  );
  expect(await craft.get('core.OBT.uptime')).toBeGreaterThan(100);
  await expect(craft.get('platform.ADCS.gyroRate')).rejects.toMatchObject({ code: 'invalid-data' });
  expect([flights().length, (await stop()).stderr]).toEqual([1, expect.not.stringContaining('responding')]);
});

testOnLinux('--sim touches no real bus, and a second run is refused before it does', async () => {
  const rig = await linuxBoard();
  afterTest(() => rig.close());
  const board = ['--board', join(ROOT, 'boards', '2u.yaml')];
  const { cwd, stop } = await fly(['--sim', ...board], { env: rig.env });
  const second = await startRun(board, { cwd, env: rig.env }).done;
  expect(second).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/flatsat-data is in use by another/),
  });
  await stop();
  expect(rig.hardware.buses.main.transferCount).toBe(0);
});

test.each([
  [[], /give --board FILE, or --sim/],
  [['--board', 'b.yaml', '--speed', '2'], /--speed works only with --sim/],
  [['--sim', '--fault', 'nobody:absent'], /No simulated device is named nobody/],
  [['--sim', '--console-host', 'localhost'], /only with --console/],
  [['--sim', '--host', '0.0.0.0'], /not loopback, so the link needs a key/],
])('%j is wrong usage', async (args, reason) => {
  const { done } = startRun(args, { cwd: newFolder(), env: { FLATSAT_KEY: '' } });
  expect(await done).toMatchObject({ code: 2, stderr: expect.stringMatching(reason) });
});

test('a taken port is refused if it was asked for, and otherwise passed over', async () => {
  const taken = await listening();
  const { done } = startRun(['--sim', '--port', String(taken)], { cwd: newFolder() });
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringMatching(/the port is in use/) });
  const warn = jest.fn();
  const port = await choosePort({ host: '127.0.0.1', hasKey: false }, { warn } as never, taken);
  expect(warn).toHaveBeenCalledWith(
    {},
    `Port ${taken} is in use, so give the ground commands --port ${port}.`,
  );
});

test('a replay is refused across a real reboot, and the key is in no log or argument', async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, 'link.key'), KEY);
  const run = startRun(['--sim', '--key-file', 'link.key'], { cwd });
  const { port } = await run.flight(1);
  const recorded: Buffer[] = [];
  const tap = await listening((ground) => {
    const craft = connect(port, '127.0.0.1').on('error', () => ground.destroy());
    ground.on('error', () => craft.destroy()).on('data', (bytes) => recorded.push(bytes));
    ground.pipe(craft).pipe(ground);
  });
  const key = await loadKey(join(cwd, 'link.key'));
  const tapped = await connectLink({ port: tap, key });
  await tapped.set(`${OBC}.imagePriority`, 77, [2, 2]);
  await tapped.close();

  const craft = await connectLink({ port, key });
  afterTest(() => craft.close());
  await craft.set(`${OBC}.imagePriority`, 0, [2, 2]);
  await craft.invoke(`${OBC}.reset`);
  const { pid } = await run.flight(2);
  const replayer = connect(port, '127.0.0.1');
  let heard = '';
  replayer.on('data', (bytes) => (heard += bytes.toString('latin1'))).write(recorded.at(-1));
  await until(() => heard.includes('has been used already'), 'the refusal').finally(() => replayer.destroy());
  expect(await craft.get(`${OBC}.imagePriority`, [2, 2])).toEqual([0]);
  const commandLine = process.platform === 'linux' ? readFileSync(`/proc/${pid}/cmdline`, 'utf8') : '';
  expect(run.output.stderr + commandLine).not.toContain(KEY);
});
