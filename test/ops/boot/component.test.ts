// The boot parameters as EIR-OPS-024 gives them, on the craft of simulateSpacecraft.
import { findProcedure, packEntry, runProcedure } from '../../../src/ops';
import { boot, MODE, MODE_STATE, MTQ, refusal, SAFE, STANDBY, TEST } from '../craft';
import { CONTENT, imageOf, OBC } from './images';

const TIME_ACTION = 'cdh.scheduling.TimeAction';
const BARE = { name: 'bare', buses: {}, devices: {} };
const bootInto = ({ ops, advance }, options) =>
  runProcedure(findProcedure('EIR-OPS-024').procedure, ops, { sleep: advance, options });

test("a new craft runs the stock program as primary1, and failsafe's row is fixed", async () => {
  const { ops } = await boot({ board: BARE });
  const names = ['imageValid', 'imageIsStable', 'imagePriority', 'currBootImage', 'nextBootImage'];
  const values = await Promise.all(names.map((name) => ops.get(`${OBC}.${name}`)));
  expect(values).toEqual([[1, 1, 0], [1, 0, 0], [1, 2, 0], 1, 0]);
  for (const name of ['imageIsStable', 'imagePriority', 'imageValid'])
    await expect(ops.set(`${OBC}.${name}`, [1], [0, 0])).rejects.toMatchObject({ code: 'read-only' });
});

test('a reset of an image that is not marked stable lands in failsafe, with the coils off and the rows kept', async () => {
  const own = ({ registry }) =>
    void registry.component('Own').action('go', { description: 'Goes.', run() {} });
  const { ops, hardware, advance, texts } = await boot({ components: [own] });
  await ops.uplink(12, Uint8Array.of(1, 2, 3));
  const rows = await ops.downlink(12);
  await ops.set(MODE_STATE, TEST);
  await ops.set(MTQ, 50, [0, 0]);
  await advance(5000);
  expect(hardware.energised()).toEqual(['mtq1']);
  await ops.invoke(`${OBC}.reset`);
  expect([hardware.energised(), await ops.get(MODE_STATE)]).toEqual([[], STANDBY]);
  expect([await ops.get(`${OBC}.currBootImage`), await ops.get('core.OBT.uptime')]).toEqual([0, 0]);
  await expect(ops.get(MODE)).rejects.toMatchObject({ code: 'unknown-name' });
  await expect(ops.invoke('Own.go')).rejects.toMatchObject({ code: 'unknown-name' });
  expect(await ops.get(`${TIME_ACTION}.entryTime`, [0, 0])).toEqual([900]);
  expect([await ops.downlink(12), texts('FellBack')]).toEqual([rows, ['primary1 is not marked stable']]);
});

test('a TimeAction can reset it', async () => {
  const { ops, advance, registry } = await boot({ board: BARE });
  const entry = packEntry(
    {
      operation: 'invoke',
      target: `${OBC}.reset`,
      seconds: 5,
      enabled: true,
    },
    registry.entries,
  );
  await ops.set(`${TIME_ACTION}.entryListPacked`, entry, [5, 5]);
  await advance(10_000);
  expect(await ops.get('core.Counters.bootCount')).toBe(2);
});

test('an upload goes only to a slot that is not running, and only if it is whole', async () => {
  const { ops } = await boot({ board: BARE });
  const image = imageOf(42);
  await expect(ops.uplink(1, image, CONTENT)).rejects.toMatchObject(
    refusal('not-allowed', /primary1 is running/),
  );
  for (const row of [0, 3])
    await expect(ops.uplink(row, image, CONTENT)).rejects.toMatchObject({ code: 'bad-rows' });
  await ops.uplink(2, image, CONTENT);
  await expect(ops.uplink(2, image.subarray(0, -1), CONTENT)).rejects.toMatchObject(
    refusal('bad-value', /CRC/),
  );
  expect(await ops.downlink(2, undefined, CONTENT)).toEqual(new Uint8Array(image));
  expect(await ops.downlink(2, [0, 3], CONTENT)).toEqual(new TextEncoder().encode('FSIM'));
});

test('EIR-OPS-024 goes from any image to any other', async () => {
  const craft = await boot({ board: BARE });
  const { ops } = craft;
  expect((await bootInto(craft, { image: 'primary2' })).failure).toMatch(/step A.3 failed.*imageValid/);
  await ops.uplink(2, imageOf(42), CONTENT);
  for (const row of [1, 2, 2, 1, 0, 0, 2, 0, 1]) {
    expect((await bootInto(craft, { image: row })).failure).toBeUndefined();
    expect(await ops.get(`${OBC}.currBootImage`)).toBe(row);
  }
  expect(await ops.get(MODE)).toBe(SAFE);
  expect((await bootInto(craft, { image: 'primary2', version: 43 })).failure).toMatch(
    /C.2.*expected 43, got 42/,
  );
  expect((await bootInto(craft, { image: 'primary3' })).failure).toMatch(/no image is named primary3/);
});

test('for the running image it goes from A.1 to A.10, unless another outranks it', async () => {
  const craft = await boot({ board: BARE });
  const stepsOf = async () => (await bootInto(craft, {})).steps.map(({ id }) => id).join(' ');
  expect(await stepsOf()).toBe('A.1 A.10 B.1 B.2 C.1 C.2 C.3');
  await craft.ops.set(`${OBC}.imagePriority`, 0, [1, 1]);
  expect(await stepsOf()).toBe('A.1 A.7 A.8 A.9 A.10 B.1 B.2 C.1 C.2 C.3');
});
