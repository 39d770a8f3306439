// The commands, as built. Real buses are the chip models, behind the unmodified i2c-bus addon.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeOnLinux, linuxBoard, ROOT, startFlatsat } from '../support/linux-board';
import { until } from '../support/until';

const cwd = mkdtempSync(join(tmpdir(), 'flatsat-bring-up-'));
const flatsat = (line: string, env = {}) => startFlatsat(line.split(' '), { cwd, env }).done;
afterAll(() => rmSync(cwd, { recursive: true }));

test('a baseline is never replaced by a failing check, nor another file by a baseline', async () => {
  const save = 'check --sim --save-baseline coils.json';
  expect((await flatsat(save)).code).toBe(0);
  const saved = readFileSync(join(cwd, 'coils.json'), 'utf8');
  for (const fault of ['coilY:reversed', 'coilY:open', 'mag:absent']) {
    expect(await flatsat(`${save} --fault ${fault}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('was not written'),
    });
  }
  expect(readFileSync(join(cwd, 'coils.json'), 'utf8')).toBe(saved);
  writeFileSync(join(cwd, 'notes.txt'), 'mine');
  expect(await flatsat('check --sim --save-baseline notes.txt')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not a baseline'),
  });
  expect(readFileSync(join(cwd, 'notes.txt'), 'utf8')).toBe('mine');
});

test('--sim simulates the pins too', async () => {
  const board = join(ROOT, 'examples', 'boards', 'proves-stack.yaml');
  const { code, stdout } = await startFlatsat(['check', '--sim', '--board', board, '--json']).done;
  expect([code, JSON.parse(stdout).passed]).toEqual([0, true]);
});

describeOnLinux('on /dev/i2c-1', () => {
  let rig;
  beforeEach(async () => (rig = await linuxBoard({ world: 'bench' })));
  afterEach(() => rig.close());

  test('scan prints a board file that read accepts, and leaves the mux as it was', async () => {
    await rig.hardware.buses.main.transfer(0x77, Uint8Array.of(0x04), 0);
    const { code, stdout } = await flatsat('scan --bus 1', rig.env);
    expect([code, rig.hardware.socket('mux').model.connectedChannels]).toEqual([0, 0x04]);
    writeFileSync(join(cwd, 'found.yaml'), stdout);
    const { devices } = JSON.parse((await flatsat('read --board found.yaml --json', rig.env)).stdout);
    expect(Object.entries(devices).map(([name, { state }]) => `${name} ${state}`)).toEqual(
      ['mag', 'imu', 'mux', 'coil1', 'coil2', 'coil3'].map((name) => `${name} Initialized`),
    );
  });

  test('Ctrl-C during a pulse turns the coil off', async () => {
    const run = startFlatsat(['check', '--board', join(ROOT, 'boards', '2u.yaml')], rig);
    await until(() => rig.hardware.energised().length > 0, 'a pulse').finally(() => run.child.kill('SIGINT'));
    expect(await run.done).toMatchObject({ code: 1, stderr: expect.stringContaining('The coils are off') });
    expect(rig.hardware.energised()).toEqual([]);
  });
});
