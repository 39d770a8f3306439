import { stockBoard } from '../../../src/sim';
import { COMMISSIONING, DEG, MODE, MODE_STATE, refusal, STANDBY, WBC } from '../craft';
import { running } from './rig';

test.each([1, 2, 3])(
  'law %i, with the defaults, gives a torque that opposes the turn',
  async (controlSelect) => {
    for (const board of [
      stockBoard('2u-full'),
      {
        ...stockBoard('2u'),
        devices: {
          ...stockBoard('2u').devices,
          coilZ: { chip: 'drv2605l', bus: 'mux.5', axis: 'z', maxDipole: 0.122 },
        },
      },
    ]) {
      const { advance, hardware } = await running(
        { controlSelect },
        { board, rateDegPerS: [8, -6, 3], gyroBiasDegPerS: 0 },
      );
      await advance(1500);
      const work = [0, 0, 0];
      for (let i = 0; i < 20; i++) {
        await advance(1000);
        const [[bx, by, bz], [p, q, r]] = [hardware.world.field(), hardware.world.rate()];
        // Power is m · (B × ω), so each axis's coils can be judged alone.
        [by * r - bz * q, bz * p - bx * r, bx * q - by * p].forEach(
          (lever, axis) => (work[axis] += lever * hardware.dipole[axis]),
        );
      }
      expect(work.map(Math.sign)).toEqual([-1, -1, -1]);
    }
  },
);

describe('the monitor returns the craft to Commissioning', () => {
  test.each([
    [/rate is above 35/, (hardware) => hardware.world.setRate([40 * DEG, 0, 0])],
    [/mag2/, (hardware) => hardware.inject('mag2:unplug')],
    [/imu/, (hardware) => hardware.inject('imu:freeze')],
    [/above 70 °C/, (hardware) => (hardware.environment.temperatureC = 80)],
  ])('with %s, and refuses it until that is mended', async (cause, spoil) => {
    const { ops, advance, hardware, texts, go } = await running({ controlSelect: 2 });
    await advance(3000);
    spoil(hardware);
    await advance(12_000);
    expect([await ops.get(MODE), await ops.get(MODE_STATE), hardware.energised()]).toEqual([
      COMMISSIONING,
      STANDBY,
      [],
    ]);
    expect(texts('WBCMonitor.Tripped')).toEqual([expect.stringMatching(cause)]);
    await expect(go('WBC')).rejects.toMatchObject(refusal('not-allowed', cause));
  });

  test.each(['css2', 'fss', 'mtq5'])('when it loses %s, but lets a new run go without it', async (name) => {
    const { ops, advance, hardware, texts, go } = await running({ controlSelect: 2 });
    await ops.set('platform.EPS.expectedSwitchStates', 1, [7, 7]);
    await advance(3000);
    hardware.inject(`${name}:unplug`);
    await advance(8000);
    expect([await ops.get(MODE), await ops.get(MODE_STATE)]).toEqual([COMMISSIONING, STANDBY]);
    expect(texts('WBCMonitor.Tripped')).toEqual([expect.stringContaining(name)]);
    await go('WBC');
    await advance(8000);
    expect(await ops.get(MODE)).toBe(WBC);
  });

  test('but not for a sun sensor or a coil that it does not use', async () => {
    const { ops, advance, hardware } = await running({ sensorSelect: 0b1110_0000 });
    await advance(3000);
    for (const name of ['css2', 'mtq5']) hardware.inject(`${name}:unplug`);
    await advance(20_000);
    expect(await ops.get(MODE)).toBe(WBC);
  });

  test('but not for a sensor that is left out', async () => {
    const { ops, advance } = await running({ sensorSelect: 0b1011_1000 }, { faults: ['mag2:absent'] });
    await advance(10_000);
    expect(await ops.get(MODE)).toBe(WBC);
  });
});
