import { buildPacket, dataOf, sequenceOf } from '../../src/link/packet';
import { TransferTable } from '../../src/link/transfer-table';
import { Opcode } from '../../src/link/wire';
import { VirtualClock } from '../../src/sim/virtual-clock';
import { useRig } from './rig';

const rig = useRig();
const same = (a, b) => Buffer.compare(a, b) === 0;

function pattern(byteCount) {
  const words = new Uint32Array(byteCount / 4);
  for (let i = 0; i < words.length; i++) words[i] = Math.imul(i, 0x9e3779b9);
  return new Uint8Array(words.buffer);
}

async function behindRelay(options = {}) {
  const craft = await rig.serve();
  const relay = await rig.relay(craft.port);
  const link = await rig.client({ port: relay.port, chunkBytes: 1000, ...options });
  const sent = (opcode) => relay.commands.filter((packet) => packet[6] === opcode).length;
  return { ...craft, relay, link, sent };
}

/** Changes one byte and mends the CRC: damage that only the check of the whole can see. */
function damaged(direction, packet) {
  const data = Buffer.from(dataOf(packet));
  data[data.length - 1] ^= 1;
  return buildPacket(direction, sequenceOf(packet), [data]);
}

test('65,535 rows of 32 bytes go up and come down, with progress', async () => {
  const link = await rig.client({ port: (await rig.serve()).port });
  const bytes = pattern(65_535 * 32);
  const progress = [];
  await link.uplink(5, bytes, { onProgress: (done, total) => progress.push(done / total) });
  expect(same(await link.downlink(5), bytes)).toBe(true);
  expect([progress[0], progress.length, progress.at(-1)]).toEqual([0, 65, 1]);
});

test.each(['up', 'down'])('a cut at any packet going %s costs that packet, and stores once', async (way) => {
  const { ops, relay, link, sent } = await behindRelay();
  const stored = jest.spyOn(ops, 'uplink');
  const steps = [
    Opcode.beginUplink,
    Opcode.writeChunk,
    Opcode.commitUplink,
    Opcode.beginDownlink,
    Opcode.readChunk,
  ];
  let count = 0;
  relay[way] = (packet) =>
    steps.includes(packet[way === 'up' ? 6 : 9]) && count++ % 2 === 0 ? null : packet;
  const bytes = pattern(3000);
  await link.uplink(5, bytes);
  expect(await link.downlink(5)).toEqual(bytes);
  expect([sent(Opcode.writeChunk), sent(Opcode.readChunk), stored.mock.calls.length]).toEqual([6, 6, 1]);
});

test('a new client resumes the uplink that another left, and nothing is stored until it is whole', async () => {
  const { relay, link, state, sent, port } = await behindRelay({ reconnectMs: 0 });
  relay.up = (packet) => (sent(Opcode.writeChunk) > 6 ? null : packet);
  const bytes = pattern(10_000);
  await expect(link.uplink(5, bytes)).rejects.toMatchObject({ kind: 'lost' });
  expect(state.channels.has(5)).toBe(false);
  const progress = [];
  await (await rig.client({ port })).uplink(5, bytes, { onProgress: (done) => progress.push(done) });
  expect(progress).toEqual([6000, 10_000]);
  expect(state.channels.get(5)).toEqual(bytes);
});

test('an uplink starts afresh on a craft that has rebooted', async () => {
  const { relay, link, sent } = await behindRelay();
  const rebooted = await rig.serve();
  relay.up = (packet) => {
    if (sent(Opcode.writeChunk) < 3 || relay.target === rebooted.port) return packet;
    relay.target = rebooted.port;
    return null;
  };
  await link.uplink(5, pattern(5000));
  expect(rebooted.state.channels.get(5)).toEqual(pattern(5000));
});

test('damage that passes the CRC is never stored or returned', async () => {
  const { relay, link, state } = await behindRelay();
  state.channels.set(5, pattern(8));
  relay.up = (packet) => (packet[6] === Opcode.writeChunk ? damaged('command', packet) : packet);
  relay.down = (packet) =>
    packet[6] === 1 && packet[9] === Opcode.readChunk ? damaged('telemetry', packet) : packet;
  await expect(link.uplink(5, pattern(2000))).rejects.toThrow(/SHA-256/);
  await expect(link.downlink(5)).rejects.toThrow(/SHA-256/);
  expect(state.channels.get(5)).toEqual(pattern(8));
});

test('a downlink is of one moment, and the same uplink twice is stored twice', async () => {
  const { link, state } = await behindRelay();
  for (let round = 0; round < 10; round++) {
    await link.uplink(5, pattern(3000));
    expect(await link.downlink(5, undefined, { onProgress: () => state.channels.clear() })).toEqual(
      pattern(3000),
    );
  }
});

test('transfers are bounded in size and number, and abandoned ones give way', async () => {
  const clock = new VirtualClock();
  const table = new TransferTable(clock);
  const begin = (destination, byteCount) =>
    table.beginUplink(destination, byteCount, Buffer.alloc(32), jest.fn());
  expect(() => begin('a', 2 ** 26 + 1)).toThrow(/67108864 bytes at most/);
  const [first] = [begin('a', 2 ** 26), begin('b', 2 ** 26)];
  expect(() => begin('c', 1)).toThrow(/too many/);
  await clock.advance(10_000);
  const handles = Array.from({ length: 8 }, () => table.beginDownlink(new Uint8Array(1)));
  expect(() => table.write(first.handle, 0, new Uint8Array(1))).toThrow(/no transfer/);
  expect(() => begin('c', 1)).toThrow(/too many/);
  await clock.advance(3 * 3_600_000);
  table.expire();
  expect(() => table.read(handles[0], 0, 1)).toThrow(/no transfer/);
});
