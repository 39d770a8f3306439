import {
  boot,
  COMMISSIONING,
  DEG,
  DETUMBLE,
  MODE,
  MODE_STATE,
  MTQ,
  NOMINAL,
  refusal,
  SAFE,
  SEPARATION,
  STANDBY,
  TEST,
  WBC,
} from '../craft';

const MANAGER = 'mission.ModeManager';

test('the modes follow each other, and the present one is a harmless acknowledgement', async () => {
  const { ops, go, texts } = await boot();
  const tour = {
    WBC,
    Nominal: NOMINAL,
    Commissioning: COMMISSIONING,
    SeparationSequence: SEPARATION,
    Safe: SAFE,
  };
  for (const [name, value] of Object.entries(tour)) {
    await go(name);
    await go(name);
    const got = await Promise.all(
      ['Mode', 'EntryErrorCount', 'ExitErrorCount'].map((each) => ops.get(`${MANAGER}.${each}`)),
    );
    expect(got).toEqual([value, 0, 0]);
  }
  expect(texts('ModeManager.ModeChanged')).toHaveLength(5);
  await go('Nominal');
  await expect(go('SeparationSequence')).rejects.toMatchObject(refusal('not-allowed', /not Nominal/));
});

test('Nominal applies its switches and counts those that fail, and Safe turns them off again', async () => {
  const { ops, go, texts } = await boot({ faults: ['pdm6:stuck-off'] });
  // The manual's example: PDMs 3, 6, 8, 9 and 10.
  await ops.set(`${MANAGER}.NominalEntryEPSSwStatesBitmap`, 0x3a4);
  await go('Nominal');
  expect(await ops.get('platform.EPS.expectedSwitchStates')).toEqual([0, 0, 1, 0, 0, 0, 0, 1, 1, 1]);
  expect([await ops.get(`${MANAGER}.EntryErrorCount`), texts('TransitionError')]).toEqual([
    1,
    [expect.stringMatching(/pdm6/)],
  ]);
  await go('Safe');
  expect(await ops.get('platform.EPS.expectedSwitchStates')).not.toContain(1);
});

test.each([
  ['a low battery', /battery/, (hardware, isBad) => (hardware.batteryVolts = isBad ? 7.4 : 8)],
  ['a high spin', /spin/, (hardware, isBad) => hardware.world.setRate([0, 0, (isBad ? 60 : 5) * DEG])],
])('%s leads to Safe, and keeps the craft there', async (_, cause, arrange) => {
  const { ops, go, advance, hardware } = await boot();
  await ops.set('payload.WBC.controlSelect', 1);
  await go('WBC');
  await advance(3000);
  arrange(hardware, true);
  await advance(5000);
  expect([await ops.get(MODE), await ops.get(MODE_STATE), hardware.energised()]).toEqual([SAFE, STANDBY, []]);
  await expect(go('Commissioning')).rejects.toMatchObject(refusal('not-allowed', cause));
  arrange(hardware, false);
  await advance(2000);
  expect(await ops.get(MODE)).toBe(SAFE);
  await go('Commissioning');
});

test.each([
  [TEST, STANDBY],
  [DETUMBLE, DETUMBLE],
])('a low battery in Safe mode takes the ADCS from %i to %i', async (mode, after) => {
  const { ops, advance, hardware } = await boot();
  await ops.set(MODE_STATE, mode);
  hardware.batteryVolts = 7.4;
  await advance(5000);
  expect(await ops.get(MODE_STATE)).toBe(after);
});

test('asking for Safe mode while in it stops a coil that was started there', async () => {
  const { ops, go, hardware } = await boot();
  await ops.set(MODE_STATE, TEST);
  await ops.set(MTQ, 50, [0, 0]);
  expect([await ops.get(MODE), hardware.energised()]).toEqual([SAFE, ['mtq1']]);
  await go('Safe');
  expect([await ops.get(MODE_STATE), hardware.energised()]).toEqual([STANDBY, []]);
});

test('a coil that cannot be stopped on leaving WBC is an exit error', async () => {
  const { ops, go, advance, hardware, texts } = await boot();
  await ops.set('payload.WBC.controlSelect', 1);
  await go('WBC');
  await advance(2500);
  hardware.inject('mtq5:nack');
  await go('Commissioning');
  expect([await ops.get(MODE), await ops.get(`${MANAGER}.ExitErrorCount`)]).toEqual([COMMISSIONING, 1]);
  expect(texts('TransitionError')).toEqual(['exit of WBC: mtq5 may still be energised']);
});

test('a dip of one second is ridden out', async () => {
  const { ops, go, advance, hardware } = await boot();
  await go('Nominal');
  hardware.batteryVolts = 7.4;
  await advance(1000);
  hardware.batteryVolts = 8;
  await advance(5000);
  expect(await ops.get(MODE)).toBe(NOMINAL);
});

describe('platform.Actuators.safe', () => {
  test('ends WBC', async () => {
    const { ops, go, advance, hardware } = await boot();
    await ops.set('payload.WBC.controlSelect', 1);
    await go('WBC');
    await advance(3500);
    await ops.invoke('platform.Actuators.safe');
    await advance(2500);
    expect([await ops.get(MODE), await ops.get(MODE_STATE), hardware.energised()]).toEqual([
      COMMISSIONING,
      STANDBY,
      [],
    ]);
  });

  test('names a coil that it cannot reach', async () => {
    const { ops, hardware } = await boot();
    await ops.set(MODE_STATE, TEST);
    await ops.set(MTQ, [50, 50], [0, 1]);
    hardware.inject('mtq2:nack');
    await expect(ops.invoke('platform.Actuators.safe')).rejects.toMatchObject(
      refusal('failed', /: mtq2 may still/),
    );
    expect(hardware.energised()).toEqual(['mtq2']);
  });
});
