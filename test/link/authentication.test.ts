import { createHmac, createSecretKey } from 'node:crypto';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { loadKey, serveLink } from '../../src/link';
import { buildPacket, crc16, dataOf } from '../../src/link/packet';
import { isLoopback } from '../../src/link/tcp';
import { VirtualClock } from '../../src/sim/virtual-clock';
import { sampleCraft } from '../ops/parameters/sample-craft';
import { KEY, KEY_TEXT, useRig } from './rig';

const rig = useRig();
const MARK = 'platform.obc.OBC.markCurrentImageStable';
const HELLO = buildPacket('command', 0, [Uint8Array.of(0)]);

/** Serves a craft with a key, and records one signed Invoke on its way there. */
async function recordCommand(dataDir) {
  const craft = await rig.serve({ key: KEY, dataDir });
  const relay = await rig.relay(craft.port);
  await (await rig.client({ port: relay.port, key: KEY })).invoke(MARK);
  return { ...craft, recorded: relay.commands.at(-1) };
}

async function firstCounter(dataDir, logger) {
  const { port } = await rig.serve({ key: KEY, dataDir, logger });
  return dataOf(await (await rig.raw(port)).ask(HELLO)).readBigUInt64BE(22);
}

test('a missing or wrong key is refused, and neither is logged', async () => {
  const logger = { warn: jest.fn() };
  const { port, ops, state } = await rig.serve({ key: KEY, dataDir: rig.folder(), logger });
  await expect(rig.client({ port })).rejects.toMatchObject({ code: 'not-authenticated' });
  await expect(rig.client({ port, key: createSecretKey('x'.repeat(32), 'ascii') })).rejects.toThrow(
    /keys match/,
  );
  const stranger = await rig.raw(port);
  await ops.invoke('core.Storage.wipe', 1);
  const { id } = ops.lookUp(MARK);
  await stranger.ask(buildPacket('command', 0, [Uint8Array.of(5, id >> 8, id)]));
  await stranger.ask(buildPacket('command', 0, [Uint8Array.of(0x85, id >> 8, id)]));
  expect(stranger.refusals().map(({ code }) => code)).toEqual(['not-authenticated', 'not-authenticated']);
  expect([stranger.packets.length, state.stable]).toEqual([2, 0]);
  expect(logger.warn).toHaveBeenCalledTimes(1);
  expect(inspect([logger.warn.mock.calls, KEY])).not.toMatch(/0123456789|xxxx/);
});

test('a command signed as the manual describes is accepted once, and no bit of it can be changed', async () => {
  const { port, ops, state } = await rig.serve({ key: KEY, dataDir: rig.folder() });
  const ground = await rig.raw(port);
  const hello = await ground.ask(HELLO);
  const { id } = ops.lookUp(MARK);
  const sealed = (bytes) => Buffer.concat([bytes, Uint8Array.of(crc16(bytes) >> 8, crc16(bytes))]);
  const signed = (ahead) => {
    const bytes = Buffer.from([0x10, 2, 0xc0, 0, 0, 44, 0x85, id >> 8, id, ...Buffer.alloc(8)]);
    bytes.writeBigUInt64BE(hello.readBigUInt64BE(28) + ahead, 9);
    return Buffer.concat([
      bytes,
      createHmac('sha256', KEY_TEXT).update(hello.subarray(12, 28)).update(bytes).digest(),
    ]);
  };
  await ground.ask(sealed(signed(0n)));
  await ground.ask(sealed(signed(0n)));
  await ground.ask(sealed(signed(5000n)));
  expect(ground.refusals()).toMatchObject([
    { code: 'replayed' },
    { message: expect.stringMatching(/ahead/) },
  ]);
  for (let at = 6; at < 49; at++) {
    const bytes = signed(1n);
    bytes[at] ^= 1 << (at % 8);
    await ground.ask(sealed(bytes));
  }
  expect(state.stable).toBe(1);
  await ground.ask(sealed(signed(10n)));
  expect(state.stable).toBe(2);
});

test('a replay is refused on a new connection, and as the first packet after a kill', async () => {
  const dataDir = rig.folder();
  const first = await recordCommand(dataDir);
  // The first server is never closed, so the second finds the folder as a kill would leave it.
  const second = await rig.serve({ key: KEY, dataDir });
  for (const { port } of [first, second]) {
    const ground = await rig.raw(port);
    await ground.ask(first.recorded);
    expect(ground.refusals()).toMatchObject([{ code: 'replayed' }]);
  }
  expect([first.state.stable, second.state.stable]).toEqual([1, 0]);
});

test('with its counter file damaged or unwritable, a craft still obeys the key and refuses a replay', async () => {
  const dataDir = rig.folder();
  const { recorded } = await recordCommand(dataDir);
  const file = join(dataDir, 'link-counter.json');
  writeFileSync(file, '{"vers');
  for (const broken of [dataDir, join(file, 'not-a-folder')]) {
    const logger = { warn: jest.fn() };
    const { port, state } = await rig.serve({ key: KEY, dataDir: broken, logger });
    expect(logger.warn).toHaveBeenCalledWith({}, expect.stringMatching(/counter/));
    await (await rig.raw(port)).ask(recorded);
    expect(state.stable).toBe(0);
    await (await rig.client({ port, key: KEY })).invoke(MARK);
    expect(state.stable).toBe(1);
  }
});

test('a counter file of version 1 is carried on from', async () => {
  const dataDir = rig.folder();
  copyFileSync(join(__dirname, 'fixtures', 'link-counter-v1.json'), join(dataDir, 'link-counter.json'));
  expect(await firstCounter(dataDir)).toBe(42n << 40n);
  expect(await firstCounter(dataDir)).toBe(43n << 40n);
});

test('a client that does not show the key is dropped after ten seconds', async () => {
  const clock = new VirtualClock();
  const { port } = await rig.serve({ key: KEY, dataDir: rig.folder(), clock });
  const [stranger, operator] = [await rig.raw(port), await rig.client({ port, key: KEY })];
  await stranger.ask(HELLO);
  await clock.advance(11_000);
  await stranger.closed;
  await operator.invoke(MARK);
});

test('only loopback is served without a key', async () => {
  const { ops } = sampleCraft();
  const transport = { name: 'the radio', isLocal: async () => false, listen: jest.fn() };
  await expect(serveLink(ops, { transport })).rejects.toThrow(/the radio is not loopback.*needs a key/);
  await expect(serveLink(ops, { transport, key: KEY })).rejects.toThrow(/dataDir/);
  expect(transport.listen).not.toHaveBeenCalled();
  expect(['127.0.0.1', '127.8.0.1', '::1', '::ffff:127.0.0.1'].every(isLoopback)).toBe(true);
  expect(['0.0.0.0', '::', '192.0.2.1', '::ffff:192.0.2.1'].some(isLoopback)).toBe(false);
});

test('a key reads alike from the environment and from a file however it was saved', async () => {
  const file = join(rig.folder(), 'link.key');
  expect(await loadKey(undefined, {})).toBeUndefined();
  expect((await loadKey(undefined, { FLATSAT_KEY: KEY_TEXT })).equals(KEY)).toBe(true);
  for (const encoding of ['utf8', 'utf16le']) {
    writeFileSync(file, `\uFEFF${KEY_TEXT}\r\n`, encoding);
    expect((await loadKey(file, { FLATSAT_KEY: 'y'.repeat(32) })).equals(KEY)).toBe(true);
  }
  const error = await loadKey(undefined, { FLATSAT_KEY: 'hunter2' }).catch((error) => error);
  expect(error.message).toMatch(/FLATSAT_KEY: .* 32 or more/);
  expect(error.message).not.toMatch(/hunter2/);
});
