import { DeviceState } from '../../src';
import { chipBench, expectNear, startedChip } from '../support/bench';

test.each([
  [0.122, 0x7f, true],
  [-0.122, 0x81, true],
  [0, 0x00, true],
  [1.5 * 0.122, 0x7f, true],
  [-9, 0x81, true],
  [0.061, 0x40, true],
  [NaN, 0x00, false],
  [Infinity, 0x00, false],
  [undefined, 0x00, false],
])('levels are signed and clipped: a dipole of %d writes %d', async (dipole, level, isAccepted) => {
  const { device, run, peek } = await startedChip('drv2605l');
  await run(device.setDipole(0.03));
  expect(await run(device.setDipole(dipole))).toBe(isAccepted);
  expect(await peek(0x02)).toEqual([level]);
});

test('start-up stops a coil that was left on, before anything else, and sets it up for DC', async () => {
  const { device, run, peek, poke, hardware, bus } = chipBench('drv2605l');
  await poke(0x01, 0x05, 0x7f);
  expect(hardware.energised()).toEqual(['dut']);
  await run(device.init());
  expect(bus.log.find(({ readLength }) => readLength === 0).write).toEqual([0x02, 0]);
  expect(hardware.energised()).toEqual([]);
  expect(await peek(0x01, 2)).toEqual([0x05, 0]);
  // 3.3 V is 150 steps of 5.6 / 255 V.
  expect([await peek(0x17), await peek(0x1a), await peek(0x1c, 3)].flat()).toEqual([
    150, 0x36, 0xf5, 0xa0, 0x20,
  ]);
});

test('a positive dipole points along the coil’s axis, also after standby', async () => {
  const { device, run, hardware, peek } = await startedChip('drv2605l', { axis: '-z' });
  expect(await run(device.off())).toBe(true);
  expect(await peek(0x01, 2)).toEqual([0x45, 0]);
  await run(device.setDipole(0.122));
  expectNear(hardware.dipole, [0, 0, -0.122], 1e-9);
});

test('off() works on a manager that was never started, even with the chip in unsigned mode', async () => {
  const { device, run, poke, hardware } = chipBench('drv2605l');
  await poke(0x1d, 0xa8);
  await poke(0x01, 0x05, 0xff);
  expect(await run(device.off())).toBe(true);
  expect(hardware.energised()).toEqual([]);
});

test.each(['nack', 'hang', 'zeros', 'stuck-bus'])(
  'under %s, off() is retried until it is confirmed',
  async (kind) => {
    const { device, run, hardware, clock, logger } = await startedChip('drv2605l');
    await run(device.setDipole(0.1));
    hardware.inject(`dut:${kind}+60s`);
    expect(await run(device.off())).toBe(false);
    await clock.advance(59_000);
    expect(device.mayBeEnergised).toBe(true);
    expect(logger.lines.filter((line) => line.includes('may still be energised'))).toHaveLength(1);
    await clock.advance(2000);
    expect(hardware.energised()).toEqual([]);
    expect(device.mayBeEnergised).toBe(false);
  },
);

test('a write that timed out, and lands after the coil was confirmed off, is undone', async () => {
  const { device, run, hardware, clock, bus } = await startedChip('drv2605l');
  bus.intercept = ({ write }, pass) => (write[1] === 0x7f ? clock.sleep(5000).then(() => pass()) : pass());
  expect(await run(device.setDipole(1))).toBe(false);
  await clock.advance(1000);
  expect(device.mayBeEnergised).toBe(false);
  await clock.advance(4100);
  expect(hardware.energised()).toEqual([]);
});

test.each([
  ['while driving', (device) => device.setDipole(0.05)],
  ['in standby', (device) => device.off()],
])('a silent reset %s is caught at the next command', async (_, prepare) => {
  const { device, run, hardware } = await startedChip('drv2605l');
  await run(prepare(device));
  hardware.inject('dut:brownout');
  expect(await run(device.setDipole(0.1))).toBe(false);
  expect([device.getState(), device.lastError.kind]).toEqual([DeviceState.Failed, 'reset']);
});

test('over-current switches the coil off and names the cause', async () => {
  const { device, run, hardware, clock } = await startedChip('drv2605l');
  hardware.inject('dut:short');
  expect(await run(device.setDipole(0.1))).toBe(false);
  await clock.advance(1);
  expect(device.lastError.message).toMatch(/over-current/);
  expect(hardware.energised()).toEqual([]);
});

test('close() gives up on a coil that it cannot reach, and says so', async () => {
  const { device, run, hardware, clock, logger, bus } = await startedChip('drv2605l');
  await run(device.setDipole(0.1));
  hardware.inject('dut:nack');
  await run(device.close());
  bus.log = [];
  await clock.advance(10_000);
  expect(logger.lines.at(-1)).toBe('error: dut may still be energised. Cut its power.');
  expect(bus.log).toEqual([]);
});
