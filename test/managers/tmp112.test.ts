import { DeviceState } from '../../src';
import { chipBench, IDEAL, startedChip } from '../support/bench';

test.each([
  [100, [0x64, 0x00]],
  [25, [0x19, 0x00]],
  [0.25, [0x00, 0x40]],
  [0, [0x00, 0x00]],
  [-0.25, [0xff, 0xc0]],
  [-55, [0xc9, 0x00]],
])('%d °C is %j: twelve bits of 1/16 °C, left-justified', async (celsius, bytes) => {
  const { device, hardware, run, peek } = chipBench('tmp112', {}, IDEAL);
  hardware.environment.temperatureC = celsius;
  await run(device.init());
  expect(await peek(0x00, 2)).toEqual(bytes);
  expect(await run(device.getTemperature())).toEqual({ value: celsius, timestamp: expect.any(Number) });
});

test('a chip left shut down in the 13-bit format reads true', async () => {
  const { device, run, poke, clock } = chipBench('tmp112', {}, IDEAL);
  await poke(0x01, 0x60, 0x90);
  await clock.advance(100);
  await poke(0x01, 0x61, 0x90);
  await run(device.init());
  expect((await run(device.getTemperature())).value).toBe(22);
});

test('the 0 °C that follows a silent reset is not given as a reading', async () => {
  const { device, hardware, run } = await startedChip('tmp112');
  hardware.inject('dut:brownout');
  expect(await run(device.getTemperature())).toBeNull();
  expect(device.getState()).toBe(DeviceState.Failed);
});

test('beyond 128 °C the reading is marked as saturated', async () => {
  const { device, hardware, run } = chipBench('tmp112');
  hardware.environment.temperatureC = 135;
  await run(device.init());
  expect(await run(device.getTemperature())).toMatchObject({ value: 127.9375, saturated: true });
});
