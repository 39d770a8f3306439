// The boot loader, with real images in real processes.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { stockBoard } from '../../../src/sim';
import { CONTENT, imageOf, OBC } from '../../ops/boot/images';
import { linuxBoard, ROOT, startFlatsat, testOnLinux } from '../../support/linux-board';
import { until } from '../../support/until';
import { afterTest, fly, newFolder, startRun } from './rig';

const SIM = ['--sim', '--speed', '20'];
const program = (component: string, before = '') =>
  `${before}; export const version = 9, components = [${component}];`;

async function uploadAsNext(craft, image: Uint8Array) {
  await craft.uplink(2, image, CONTENT);
  await craft.set(`${OBC}.imageIsStable`, 1, [2, 2]);
  await craft.set(`${OBC}.imagePriority`, 3, [2, 2]);
}

test('the example is built, uploaded and booted, and comes back after Ctrl-C', async () => {
  const { cwd, craft, ground, stop } = await fly();
  await startFlatsat(['image', 'build', join(ROOT, 'examples', 'flight-program.mjs')], { cwd }).done;
  expect((await ground('image', 'upload', 'flight-program.image')).stdout).toMatch(
    /version 1, .* as primary2/,
  );
  const booting = await ground(
    'procedure',
    'EIR-OPS-024',
    '--option',
    'image=primary2',
    '--option',
    'version=1',
  );
  expect(booting).toMatchObject({ code: 0, stdout: expect.stringContaining('reset: expected no ACK') });
  expect(await craft.get('payload.ThermalGuard.limit')).toBe(60);
  expect(await ground('image', 'upload', 'flight-program.image', '--slot', 'primary2')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('primary2 is running'),
  });
  expect((await ground('image', 'list')).stdout).toMatch(/primary2 +yes +no +3 +1 +[\dA-F]{8} +running/);
  expect((await stop('SIGINT')).stderr).not.toContain('Restarting in');
  expect((await startRun(SIM, { cwd }).flight(1)).image).toBe('primary2');
});

test('an image that never finishes closing does not outlive a killed launcher', async () => {
  const { cwd, craft, flight, stop } = await fly();
  await uploadAsNext(craft, imageOf(9, program('({ onClose }) => onClose(() => new Promise(() => {}))')));
  await craft.invoke(`${OBC}.reset`);
  expect((await flight(2)).image).toBe('primary2');
  // This waits for the pipes, which close only when the flight process has gone too.
  expect((await stop('SIGKILL')).stderr).toContain('did not finish closing');
  expect((await startRun(SIM, { cwd }).flight(1)).image).toBe('failsafe');
});

test.each([
  ['throws as it loads', program('', 'throw new Error("oops")'), /could not start: oops \(at main.mjs:1\)/],
  [
    'throws as it starts',
    program('() => { throw new Error("oops"); }'),
    /could not start: oops \(at main.mjs:1\)/,
  ],
  ['crashes in flight', program('() => void setTimeout(() => { throw null; }, 1000)'), /exited with code 1/],
  ['exits', program('() => void setTimeout(() => process.exit(0), 1000)'), /exited with code 0/],
  ['spins as it loads', program('', 'for (;;);'), /stopped responding/],
  ['waits for ever as it loads', program('', 'await new Promise(() => {})'), /still starting after 8 s/],
  ['waits for ever as it starts', program('() => new Promise(() => {})'), /still starting after 8 s/],
  ['spins in flight', program('() => void setTimeout(() => { for (;;); }, 1000)'), /stopped responding/],
])('an image that %s falls back, with the rows intact', async (_, code, cause) => {
  const { craft, flights, output, port } = await fly();
  await craft.uplink(60, Uint8Array.of(1, 2, 3));
  const rows = await craft.downlink(60);
  await uploadAsNext(craft, imageOf(9, code));
  await craft.invoke(`${OBC}.reset`);
  await until(() => flights().at(-1).image === 'failsafe', 'failsafe');
  expect(output.stderr).toMatch(cause);
  expect(output.stderr).toContain(`flatsat procedure EIR-OPS-024 --option image=primary2 --port ${port}`);
  expect([await craft.get(`${OBC}.currBootImage`), await craft.downlink(60)]).toEqual([0, rows]);
});

test('a corrupt image is passed over for the other primary, and a damaged record for failsafe', async () => {
  const { cwd, craft, ground, flight, output } = await fly();
  await craft.uplink(60, Uint8Array.of(1, 2, 3));
  const rows = await craft.downlink(60);
  await uploadAsNext(craft, imageOf(9, program('')));
  await craft.invoke(`${OBC}.markCurrentImageStable`);
  for (const [count, file, image] of [
    [2, 'primary2.image', 'primary1'],
    [3, 'record.json', 'failsafe'],
  ] as const) {
    const path = join(cwd, 'flatsat-data', 'boot', file);
    writeFileSync(path, readFileSync(path).fill(0, 20, 24));
    await craft.invoke(`${OBC}.reset`);
    expect((await flight(count)).image).toBe(image);
  }
  expect(output.stderr).toMatch(/primary2 is not valid: it fails its CRC[^]*boot record is of no use/);
  expect((await ground('procedure', 'EIR-OPS-024', '--option', 'image=primary1')).code).toBe(0);
  expect([await craft.get(`${OBC}.imageValid`), await craft.downlink(60)]).toEqual([[1, 1, 0], rows]);
});

test('a stop during loading, and a port that is taken at a reboot, are not failed boots', async () => {
  const first = await fly();
  const { cwd } = first;
  const slow = `(await import('node:fs')).writeFileSync('loading', ''); await new Promise((go) => setTimeout(go, 2000))`;
  await uploadAsNext(first.craft, imageOf(9, program('', slow)));
  await first.craft.invoke(`${OBC}.reset`);
  await until(() => existsSync(join(cwd, 'loading')), 'the program');
  await first.stop();

  const { craft, port, flight, output } = await fly(SIM, { cwd });
  await craft.invoke(`${OBC}.markCurrentImageStable`);
  await craft.invoke(`${OBC}.reset`);
  const squatter = createServer((socket) => socket.destroy()).listen(port, '127.0.0.1');
  await until(() => output.stderr.includes('the port is in use'), 'the refusal').finally(() =>
    squatter.close(),
  );
  expect([(await flight(1)).image, (await flight(2)).image]).toEqual(['primary2', 'primary2']);
});

testOnLinux('nor is a failed critical device', async () => {
  const [cwd, board] = [newFolder(), stockBoard('2u')];
  board.devices.imu.critical = true;
  writeFileSync(join(cwd, 'board.json'), JSON.stringify(board));
  const args = ['--sim', '--board', 'board.json'];
  expect((await startRun([...args, '--fault', 'imu:absent'], { cwd }).done).code).toBe(1);
  expect((await startRun(args, { cwd }).flight(1)).image).toBe('primary1');
});

testOnLinux('a coil that a hanging image left on is off before failsafe starts', async () => {
  const rig = await linuxBoard();
  afterTest(() => rig.close());
  const [cwd, board] = [newFolder(), { ...stockBoard('2u'), detumble: undefined }];
  writeFileSync(join(cwd, 'board.json'), JSON.stringify(board));
  const { craft, output } = await fly(['--board', 'board.json'], { cwd, env: rig.env });
  const hang = `async ({ board }) => { await board.device('coilX').setDipole(0.1); for (;;); }`;
  await uploadAsNext(craft, imageOf(9, program(hang)));
  await craft.invoke(`${OBC}.reset`);
  await until(() => rig.hardware.energised().length > 0, 'the coil');
  await until(() => rig.hardware.energised().length === 0, 'safing', 5000);
  expect(output.stderr).not.toContain('Booting failsafe');
});

/** `flatsat run --sim` from any copy of the package, after a shell command, until it flies. Gives its log. */
async function flyOnce(root: string, cwd: string, before = ':') {
  const words = [process.execPath, join(root, 'bin', 'flatsat.js'), 'run', '--sim', '--port', '0'];
  const child = spawn('sh', ['-c', `${before}; exec "$@"`, 'sh', ...words], { cwd });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await until(() => log.includes('Flying') || child.exitCode !== null, 'a flight').finally(() =>
    child.kill(),
  );
  await closed;
  return log;
}

testOnLinux('a disk that takes no more bytes boots failsafe, and the primary once it has room', async () => {
  const cwd = newFolder();
  for (let round = 0; round < 2; round++) {
    expect(await flyOnce(ROOT, cwd, 'ulimit -f 0')).toMatch(/Booting failsafe.*EFBIG[^]*Flying failsafe/);
    expect(await flyOnce(ROOT, cwd)).toContain('Flying primary1');
  }
});

testOnLinux("the stock program and a user's outlast a move and an upgrade of the package", async () => {
  const [cwd, home] = [newFolder(), newFolder()];
  const [before, after] = [join(home, 'before'), join(home, 'moved to')];
  for (const part of ['bin', 'boards', 'dist', 'package.json'])
    cpSync(join(ROOT, part), join(before, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(before, 'node_modules'));
  expect(await flyOnce(before, cwd)).toContain('Flying primary1');
  const { craft, stop } = await fly(SIM, { cwd });
  const code = `require('flatsat'); require('flatsat/ops'); module.exports = { version: 9, components: [] };`;
  await uploadAsNext(craft, imageOf(9, code, 'main.js'));
  await stop();
  expect(await flyOnce(before, cwd)).toContain('Flying primary2');
  renameSync(before, after);
  execFileSync('sed', ['-i', 's/"version": ".*"/"version": "9.0.0"/', join(after, 'package.json')]);
  expect(await flyOnce(after, cwd)).toContain('Flying primary2');
  writeFileSync(join(cwd, 'flatsat-data', 'boot', 'primary2.image'), '');
  expect(await flyOnce(after, cwd)).toContain('Flying primary1');
});
