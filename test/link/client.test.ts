import { duplexPair } from './duplex-pair';
import { LinkError } from '../../src/link';
import { Opcode } from '../../src/link/wire';
import { NackError } from '../../src/ops/parameters';
import { VirtualClock } from '../../src/sim/virtual-clock';
import { clientContract } from '../ops/parameters/client-contract';
import { sampleCraft } from '../ops/parameters/sample-craft';
import { until } from '../support/until';
import { KEY, useRig } from './rig';

const rig = useRig();
const MODE = 'platform.ADCS.adcsModeState';
const description = 'For tests.';

describe('over TCP', () =>
  clientContract(async () => {
    const { port, state } = await rig.serve();
    return { state, ops: await rig.client({ port }) };
  }));

describe('signed, over a line that carries a few bytes at a time', () =>
  clientContract(async () => {
    let accept;
    const transport = {
      name: 'the radio',
      isLocal: async () => false,
      listen: async (each) => ((accept = each), { close() {} }),
      connect: async () => {
        const [ground, craft] = duplexPair(7);
        accept(craft);
        return ground;
      },
    };
    const { state } = await rig.serve({ transport, key: KEY, dataDir: rig.folder() });
    return { state, ops: await rig.client({ transport, key: KEY, chunkBytes: 200 }) };
  }));

test('the beacon carries a field of (15, -30, 45) µT, every other type, and validity', async () => {
  const craft = sampleCraft();
  const values = { flag: 1, uint8: 200, uint16: 6e4, uint32: 4e9, int8: -9, int16: -3e4, int32: -2e9 };
  Object.assign(values, { float32: 1.5, float64: 0.1 });
  for (const [type, value] of Object.entries(values)) await craft.ops.set(`test.Types.${type}`, value);
  craft.state.volts = [undefined, 3.1];
  const beacon = [
    'platform.ADCS.field',
    'platform.ADCS.busVoltages',
    { name: 'test.Types.bytes', rows: [1, 1] },
    ...Object.keys(values).map((type) => `test.Types.${type}`),
  ];
  const { port } = await rig.serve({ beacon, beaconPeriodMs: 5 }, craft);
  const link = await rig.client({ port });
  const heard = await new Promise((resolve) => link.onBeacon(resolve));
  const expected = [15, -30, 45, undefined, 3.1, new Uint8Array(3), ...Object.values(values)];
  expect(heard.map((reading) => reading.value)).toEqual(expected);
  expect(heard[0]).toMatchObject({ name: 'platform.ADCS.field', unit: 'µT' });
  expect(heard[3]).toMatchObject({ valid: false });
});

test('a reset gets no acknowledgement, and the next command reaches the next image', async () => {
  const [before, after] = [await rig.serve(), await rig.serve()];
  after.ops.component('new').parameter('version', { type: 'uint8', default: 2, description });
  const relay = await rig.relay(before.port);
  const link = await rig.client({ port: relay.port });
  const changes = [];
  link.onConnection((isConnected) => changes.push(isConnected));
  const answers = [];
  relay.down = (packet) => (answers.push(packet[9]), packet);

  const reset = link.invoke('platform.obc.OBC.reset');
  await until(() => before.state.resets === 1);
  await link.get(MODE);
  expect(answers).toEqual([Opcode.ping, Opcode.get]);
  relay.target = null;
  await before.server.close();
  await reset;
  const version = link.get('new.version');
  relay.target = after.port;
  expect(await version).toBe(2);
  expect([changes, after.state.resets]).toEqual([[false, true], 0]);
});

test('an unacknowledged action can still be refused', async () => {
  const craft = sampleCraft();
  const run = () => Promise.reject(new NackError('not-allowed', 'there is no launcher'));
  craft.ops.component('a').action('reset', { acknowledged: false, description, run });
  const link = await rig.client({ port: (await rig.serve({}, craft)).port });
  await expect(link.invoke('a.reset')).rejects.toThrow(/no launcher/);
});

test('when an answer is lost, a Get is repeated and an Invoke is not', async () => {
  const { port, state } = await rig.serve();
  const relay = await rig.relay(port);
  const link = await rig.client({ port: relay.port });
  const loseOne = () => (relay.down = () => ((relay.down = (packet) => packet), null));
  loseOne();
  expect(await link.get(MODE)).toBe(0);
  loseOne();
  await expect(link.invoke('platform.obc.OBC.markCurrentImageStable')).rejects.toMatchObject({
    kind: 'lost',
  });
  await link.get(MODE);
  expect(state.stable).toBe(1);
});

test('a hung command holds up no other, and times out', async () => {
  const craft = sampleCraft();
  craft.ops.component('a').action('hang', { description, run: () => new Promise(() => {}) });
  const clock = new VirtualClock();
  const link = await rig.client({ port: (await rig.serve({}, craft)).port, clock });
  const hung = link.invoke('a.hang').catch((error) => error);
  await link.set(MODE, 0);
  await clock.advance(10_000);
  expect(await hung).toMatchObject({ kind: 'timeout', message: expect.stringMatching(/no answer in 10 s/) });
});

test('a craft that stays away is given up on, and a closed client says so', async () => {
  const relay = await rig.relay((await rig.serve()).port);
  const link = await rig.client({ port: relay.port, reconnectMs: 30 });
  relay.target = null;
  relay.cut();
  await until(() => !link.isConnected);
  await expect(link.set(MODE, 0)).rejects.toMatchObject({ kind: 'unreachable' });
  await link.close();
  await expect(link.get(MODE)).rejects.toMatchObject({ kind: 'closed' });
});

test('something that is not a craft is named as such', async () => {
  const { port } = await rig.listen((socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'));
  const error = await rig.client({ port }).catch((error) => error);
  expect(error).toBeInstanceOf(LinkError);
  expect(error.message).toMatch(/not flatsat telemetry/);
});

test('hundreds of commands at once each get their own answer', async () => {
  const { port, state } = await rig.serve({ key: KEY, dataDir: rig.folder() });
  for (let channel = 1; channel <= 88; channel++) state.channels.set(channel, new Uint8Array(4 * channel));
  const links = [await rig.client({ port, key: KEY }), await rig.client({ port, key: KEY })];
  const channels = Array.from({ length: 400 }, (_, i) => 1 + (i % 88));
  const queries = channels.map((channel, i) => links[i % 2].query('core.Storage.channelContent', channel));
  expect(await Promise.all(queries)).toEqual(channels);
});
