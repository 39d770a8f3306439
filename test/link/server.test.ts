import { Duplex } from 'node:stream';
import { buildPacket } from '../../src/link/packet';
import { Opcode, u16, u8 } from '../../src/link/wire';
import { Random } from '../../src/math/random';
import { invalid } from '../../src/ops/parameters';
import { VirtualClock } from '../../src/sim/virtual-clock';
import { sampleCraft } from '../ops/parameters/sample-craft';
import { until } from '../support/until';
import { useRig } from './rig';

const rig = useRig();
const MODE = 'platform.ADCS.adcsModeState';
const PING = buildPacket('command', 0, [u8(Opcode.ping)]);

/** Serves one stream that the test writes to directly. With `reads` false, its far end takes nothing. */
async function servedStream(reads) {
  const written = [];
  const write = (chunk, _, done) => (written.push(chunk), reads && done());
  const stream = new Duplex({ read() {}, write });
  const listen = async (accept) => (accept(stream), { close() {} });
  const craft = sampleCraft();
  await rig.serve({ transport: { isLocal: async () => true, listen }, clock: craft.clock }, craft);
  return { ...craft, stream, written };
}

test('fuzz: every well-framed command is answered, and none is refused by accident', async () => {
  const { port, ops } = await rig.serve();
  const ground = await rig.raw(port);
  const random = new Random(11);
  const ids = ops.entries.filter((entry) => entry.acknowledged !== false).map((entry) => entry.id);
  const commands = Array.from({ length: 3000 }, (_, i) => {
    const tail = Array.from({ length: random.below(2) ? random.below(9) : random.below(42) }, () =>
      random.below(4) ? random.below(2) : random.below(256),
    );
    const data = Buffer.concat([u8(random.below(15)), u16(ids[random.below(ids.length)]), u8(...tail)]);
    return buildPacket('command', i, [random.below(20) ? data : data.subarray(0, 1)]);
  });
  ground.socket.write(Buffer.concat(commands));
  await until(() => ground.packets.filter((packet) => packet[6] <= 2).length === commands.length);
  const codes = new Set(ground.refusals().map(({ code }) => code));
  expect([...codes].sort()).toEqual([
    'bad-packet',
    'bad-rows',
    'bad-transfer',
    'bad-value',
    'read-only',
    'unknown-name',
  ]);
});

test('a command hidden in a web request ends the connection and does nothing', async () => {
  const { port, ops, state } = await rig.serve();
  const ground = await rig.raw(port);
  const reset = buildPacket('command', 0, [u8(Opcode.invoke), u16(ops.lookUp('platform.obc.OBC.reset').id)]);
  ground.socket.write(Buffer.concat([Buffer.from('POST / HTTP/1.1\r\n\r\n'), reset]));
  await ground.closed;
  expect(ground.refusals()).toMatchObject([{ code: 'bad-packet' }]);
  expect(state.resets).toBe(0);
});

test('a flood is taken one command for each turn of the event loop', async () => {
  const { stream, written } = await servedStream(true);
  stream.push(Buffer.concat(Array(200).fill(PING)));
  let turns = 0;
  for (; written.length < 200; turns++) await new Promise(setImmediate);
  expect(turns).toBeGreaterThanOrEqual(199);
});

test('a client that does not read has its commands held, and is then dropped', async () => {
  const { stream, ops, clock } = await servedStream(false);
  const read = jest.spyOn(ops, 'read');
  const get = buildPacket('command', 0, [u8(Opcode.get), u16(ops.lookUp('core.Storage.numRows').id, 1, 88)]);
  stream.push(Buffer.concat(Array(5000).fill(get)));
  await until(() => stream.isPaused());
  expect(read.mock.calls.length).toBeLessThan(200);
  await clock.advance(33_000);
  expect(stream.destroyed).toBe(true);
});

test('events for a client that does not read are bounded', async () => {
  const { stream, ops } = await servedStream(false);
  const raise = ops.component('a').event('Long', { severity: 'info', description: 'Long.' });
  for (let i = 0; i < 1100; i++) raise('é'.repeat(5000));
  expect(stream.destroyed).toBe(true);
});

test('half a packet is waited on for 30 s, and a quiet listener for ever', async () => {
  const { stream, clock } = await servedStream(true);
  await clock.advance(100_000);
  stream.push(PING.subarray(0, 7));
  await new Promise(setImmediate);
  await clock.advance(29_000);
  expect(stream.destroyed).toBe(false);
  await clock.advance(3000);
  expect(stream.destroyed).toBe(true);
});

test('idle connections cannot lock an operator out, and the seventeenth operator is told why', async () => {
  const { port } = await rig.serve({ clock: new VirtualClock() });
  const idle = [];
  for (let i = 0; i < 30; i++) idle.push(await rig.raw(port));
  const operators = [];
  for (let i = 0; i < 16; i++) operators.push(await rig.client({ port }));
  await Promise.all(idle.map(({ closed }) => closed));
  const late = await rig.raw(port);
  await late.closed;
  expect(late.refusals()).toMatchObject([{ code: 'busy', message: expect.stringMatching(/16 clients/) }]);
  expect(await operators[0].get(MODE)).toBe(0);
});

test('the largest parameter, and hundreds of long causes, fit their packets', async () => {
  const craft = sampleCraft();
  const component = craft.ops.component('a');
  component.parameter('big', { type: 'bytes', length: 59_999, description: 'Big.' });
  component.parameter('dead', {
    type: 'uint8',
    rows: 512,
    description: 'Dead.',
    get: () => invalid('x'.repeat(2000)),
  });
  const link = await rig.client({ port: (await rig.serve({}, craft)).port });
  await link.set('a.big', new Uint8Array(59_999).fill(7));
  expect((await link.get('a.big')).at(-1)).toBe(7);
  expect((await link.read('a.dead')).filter(({ valid }) => !valid)).toHaveLength(512);
});

test('a port in use and a mistaken beacon are named at once', async () => {
  const { port } = await rig.serve();
  await expect(rig.serve({ port })).rejects.toThrow(/port is in use/);
  await expect(rig.serve({ beacon: ['platform.ADCS.feild'] })).rejects.toThrow(
    /did you mean platform.ADCS.field/,
  );
});
