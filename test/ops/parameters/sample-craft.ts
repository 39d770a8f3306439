import { invalid, NackError, Registry } from '../../../src/ops/parameters';
import { VirtualClock } from '../../../src/sim/virtual-clock';

const description = 'For tests.';

/** A small craft with one of every kind of declaration, under the manual's names. */
export function sampleCraft(clock = new VirtualClock()) {
  const ops = new Registry(clock);
  const state = { field: [15, -30, 45], volts: [5, 3.3], channels: new Map(), resets: 0, stable: 0 };

  const adcs = ops.component('platform.ADCS');
  adcs.parameter('adcsModeState', {
    type: 'uint32',
    hex: true,
    enumeration: { Standby: 0, Detumble: 0x00010000, Test: 0x5550aaa8 },
    description,
  });
  adcs.parameter('testModeMtq', {
    type: 'int16',
    rows: 6,
    range: [-100, 100],
    unit: '%',
    description,
    set: async (values, firstRow) => {
      if (values[2 - firstRow]) throw new NackError('not-allowed', 'row 2 has no coil');
    },
  });
  adcs.parameter('busVoltages', {
    type: 'uint16',
    rowNames: ['5V', '3V3'],
    unit: 'V',
    conversion: [{ scale: 10 / 2 ** 16 }, { scale: 6.2 / 2 ** 16 }],
    description,
    measure: (row) => state.volts[row] ?? invalid('the power monitor has failed'),
  });
  adcs.parameter('field', {
    type: 'int16',
    rowNames: ['x', 'y', 'z'],
    unit: 'µT',
    conversion: { scale: 2 ** -7 },
    description: 'The <field> & "its" sign.',
    measure: (row) => state.field[row],
  });

  const types = ops.component('test.Types');
  for (const type of ['flag', 'uint8', 'uint16', 'uint32', 'int8', 'int16', 'int32', 'float32', 'float64'])
    types.parameter(type, { type, description });
  types.parameter('bytes', { type: 'bytes', length: 3, rows: 2, description });

  const obc = ops.component('platform.obc.OBC');
  obc.parameter('imagePriority', { type: 'uint32', rows: 3, default: [1, 2, 0], readOnly: [0], description });
  obc.action('markCurrentImageStable', { description, run: () => void state.stable++ });
  obc.action('reset', { acknowledged: false, description, run: () => void state.resets++ });

  const storage = ops.component('core.Storage');
  const content = (channel) => state.channels.get(channel) ?? new Uint8Array();
  const wiped = storage.event('Wiped', { severity: 'warning', description });
  storage.parameter('numRows', {
    type: 'uint32',
    rows: [1, 88],
    description,
    get: (channel) => content(channel).length / 4,
  });
  storage.action('wipe', {
    argument: { type: 'uint32', range: [1, 88] },
    description,
    run: (channel) => {
      state.channels.delete(channel);
      wiped(`channel ${channel} is empty`, channel);
    },
  });
  storage.block('channelContent', {
    indices: [1, 88],
    description,
    query: (channel) => content(channel).length / 4,
    read: (channel, rows) => content(channel).subarray(rows && rows[0] * 4, rows && rows[1] * 4 + 4),
    write: (channel, bytes) => {
      if (bytes.length % 4) throw new Error('not a whole number of rows');
      state.channels.set(channel, bytes);
    },
  });
  return { ops, state, clock };
}
