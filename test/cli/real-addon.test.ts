// The commands, as built, through the unmodified i2c-bus addon to the chip models.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expectNear } from '../support/bench';
import { describeOnLinux, linuxBoard, ROOT, startFlatsat } from '../support/linux-board';
import { until } from '../support/until';

const BOARD = ['--board', join(ROOT, 'boards', '2u.yaml')];

describeOnLinux('on /dev/i2c-1', () => {
  let rig;
  const cwd = mkdtempSync(join(tmpdir(), 'flatsat-run-'));
  afterEach(() => rig.close());
  afterAll(() => rmSync(cwd, { recursive: true }));

  test('read shows the true values, and says what to do about a missing chip', async () => {
    rig = await linuxBoard({ world: 'bench', faults: ['coilY:absent'] });
    const { code, stdout } = await startFlatsat(['read', ...BOARD, '--json'], rig).done;
    const { imu, mag, coilX, coilY } = JSON.parse(stdout).devices;
    expectNear(mag.readings.field.value, rig.hardware.world.field(), 2);
    expectNear(imu.readings.acceleration.value, [0, 0, 9.81], 0.4);
    expect([code, coilX.state, coilY.state]).toEqual([0, 'Initialized', 'Failed']);
    expect(coilY.error).toMatch(/nothing .* 0x5a/i);
  });

  test('run drives the coils, and Ctrl-C turns them off', async () => {
    rig = await linuxBoard();
    const run = startFlatsat(['run', ...BOARD, '--port', '0'], { env: rig.env, cwd });
    await until(() => rig.hardware.energised().length > 0, 'the coils').finally(() =>
      run.child.kill('SIGINT'),
    );
    expect(await run.done).toMatchObject({ code: 0, stderr: expect.stringContaining('every actuator off') });
    expect(rig.hardware.energised()).toEqual([]);
  });

  test('safe stops coils that were left on, and fails if one cannot be reached', async () => {
    rig = await linuxBoard();
    for (const channel of [0, 2, 5]) {
      await rig.hardware.buses.main.transfer(0x77, Uint8Array.of(1 << channel), 0);
      await rig.hardware.buses.main.transfer(0x5a, Uint8Array.of(0x01, 0x05, 0x7f), 0);
    }
    rig.hardware.inject('coilX:nack');
    const { code, stdout } = await startFlatsat(['safe', ...BOARD], rig).done;
    expect(rig.hardware.energised()).toEqual(['coilX']);
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/coilX +NOT CONFIRMED.*\ncoilY +off\ncoilZ +off/),
    ]);
  });
});
