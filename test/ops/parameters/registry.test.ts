import { invalid, Layout, Registry } from '../../../src/ops/parameters';
import { VirtualClock } from '../../../src/sim/virtual-clock';
import { clientContract } from './client-contract';
import { sampleCraft } from './sample-craft';

const description = 'For tests.';

describe('in process', () => clientContract(sampleCraft));

test('an ID depends on the name alone', () => {
  const alone = new Registry(new VirtualClock());
  alone.component('CORE.storage').action('wipe', { description, run() {} });
  expect(alone.lookUp('core.Storage.wipe').id).toBe(sampleCraft().ops.lookUp('core.Storage.wipe').id);
});

test.each([
  [{ type: 'uint9' }, /unknown type/],
  [{ type: 'bytes' }, /needs a length/],
  [{ type: 'uint8', range: [0, 256] }, /range/],
  [{ type: 'uint8', range: [1, 9] }, /default/],
  [{ type: 'uint8', rows: 2, default: [1] }, /default must list 2 rows/],
  [{ type: 'uint8', rows: 0 }, /rows/],
  [{ type: 'uint32', rows: 60000 }, /use a block/],
  [{ type: 'uint8', conversion: { scale: 0 } }, /scale/],
  [{ type: 'uint8', id: 7 }, /same ID as a.first/],
])('the mistaken declaration %j throws at once', (declaration, message) => {
  const component = new Registry(new VirtualClock()).component('a');
  component.parameter('first', { type: 'flag', id: 7, description });
  expect(() => component.parameter('second', { description, ...declaration })).toThrow(message);
});

test('a component reads, changes and invalidates what is stored for it', async () => {
  const { ops } = sampleCraft();
  const count = ops.component('a').parameter('count', { type: 'uint8', rows: [1, 2], description });
  await ops.set('a.count', [3, 4]);
  count.store(9, 2);
  expect([count.get(), count.all()]).toEqual([3, [3, 9]]);
  count.store(invalid('unplugged'));
  count.store(256, 2);
  expect(await ops.read('a.count')).toMatchObject([{ cause: 'unplugged' }, { valid: false }]);
});

test('a record has validity bits, then big-endian values, and decodes from the dictionary alone', async () => {
  const { ops, state } = sampleCraft();
  state.volts = [undefined, 3.1];
  const selections = ['platform.ADCS.busVoltages', { name: 'platform.ADCS.field', rows: [1, 1] }];
  const record = ops.sampler(selections).sample();
  expect(record).toEqual(Uint8Array.of(0b0110_0000, 0, 0, 0x80, 0, 0xf1, 0));
  const dictionary = JSON.parse(JSON.stringify(await ops.dictionary()));
  expect(new Layout(dictionary, selections).decode(record)).toMatchObject([
    { valid: false },
    { value: 3.1, unit: 'V' },
    { name: 'platform.ADCS.field', row: 1, value: -30 },
  ]);
});

test('a getter that throws or gives nothing is an invalid row', async () => {
  const { ops } = sampleCraft();
  ops.component('a').parameter('throws', { type: 'uint8', description, get: () => JSON.parse('') });
  ops.component('a').parameter('silent', { type: 'uint8', description, measure: () => null });
  expect(ops.sampler(['a.throws', 'a.silent']).sample()).toEqual(new Uint8Array(3));
});

test('events are stamped, kept for late listeners, and stop on request', async () => {
  const { ops, clock } = sampleCraft();
  const heard = [];
  const stop = ops.onEvent((event) => heard.push(event.info));
  await clock.advance(250);
  await ops.invoke('core.Storage.wipe', 1);
  stop();
  for (let i = 0; i < 70; i++) await ops.invoke('core.Storage.wipe', 2);
  expect(heard).toEqual([1]);
  expect(ops.recentEvents().map((event) => event.timestamp)).toEqual(Array(64).fill(250));
});
