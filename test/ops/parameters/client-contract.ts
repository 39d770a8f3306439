import { NackError } from '../../../src/ops/parameters';

const MODE = 'platform.ADCS.adcsModeState';
const COILS = 'platform.ADCS.testModeMtq';
const VOLTS = 'platform.ADCS.busVoltages';
const CONTENT = 'core.Storage.channelContent';

/** What every `OpsClient` must do. `open` gives a client of a fresh sample craft, and that craft's state. */
export function clientContract(open) {
  let ops, state;
  beforeEach(async () => void ({ ops, state } = await open()));

  test('a single value is bare, rows are an array, and letter case is free', async () => {
    await ops.set('PLATFORM.adcs.ADCSMODESTATE', 0x5550aaa8);
    await ops.set(COILS, [-50], [3, 3]);
    expect(await ops.get(MODE)).toBe(0x5550aaa8);
    expect(await ops.get(MODE, [0, 0])).toEqual([0x5550aaa8]);
    expect(await ops.get(COILS, [2, 4])).toEqual([0, -50, 0]);
    expect(await ops.get('platform.obc.OBC.imagePriority')).toEqual([1, 2, 0]);
  });

  test('every type holds its extremes and refuses one step more', async () => {
    const limits = { flag: [0, 1], uint8: [0, 255], uint16: [0, 65535], uint32: [0, 4294967295] };
    Object.assign(limits, { int8: [-128, 127], int16: [-32768, 32767], int32: [-2147483648, 2147483647] });
    for (const [type, [low, high]] of Object.entries(limits)) {
      for (const value of [low, high]) {
        await ops.set(`test.Types.${type}`, value);
        expect(await ops.get(`test.Types.${type}`)).toBe(value);
      }
      for (const value of [low - 1, high + 1, 0.5, NaN, '1', null])
        await expect(ops.set(`test.Types.${type}`, value)).rejects.toMatchObject({ code: 'bad-value' });
    }
    await ops.set('test.Types.float32', 0.1);
    await ops.set('test.Types.float64', 0.1);
    await ops.set('test.Types.bytes', Buffer.from([1, 2, 3]), [1, 1]);
    expect(await ops.get('test.Types.float32')).toBe(0.10000000149011612);
    expect(await ops.get('test.Types.float64')).toBe(0.1);
    expect(await ops.get('test.Types.bytes')).toEqual([Uint8Array.of(0, 0, 0), Uint8Array.of(1, 2, 3)]);
  });

  test('a refusal names its cause and changes no row', async () => {
    const refusals = [
      [() => ops.set(COILS, [10, 101], [0, 1]), 'bad-value', /testModeMtq\[1\].*-100 to 100, got 101/],
      [() => ops.set(COILS, [10, 10, 10], [0, 2]), 'not-allowed', /testModeMtq: row 2 has no coil/],
      [() => ops.set(COILS, [10], [0, 1]), 'bad-value', /need 2 values, got 1/],
      [() => ops.set(COILS, [10, 10], [5, 6]), 'bad-rows', /rows 0 to 5/],
      [() => ops.get(COILS, [3, 2]), 'bad-rows', /rows 0 to 5/],
      [() => ops.get('core.Storage.numRows', [0, 1]), 'bad-rows', /rows 1 to 88/],
      [() => ops.set(MODE, 3), 'bad-value', /00010000 \(Detumble\)/],
      [() => ops.set(VOLTS, [1, 1]), 'read-only', /read-only/],
      [() => ops.set('platform.obc.OBC.imagePriority', [5, 5, 5]), 'read-only', /\[0\] is read-only/],
      [() => ops.set('test.Types.bytes', Uint8Array.of(1), [0, 0]), 'bad-value', /expected 3 bytes/],
      [() => ops.get('platform.ADCS.adcsModeStat'), 'unknown-name', /mean platform.ADCS.adcsModeState\?/],
      [() => ops.get('busvoltage'), 'unknown-name', /mean platform.ADCS.busVoltages\?/],
      [() => ops.get('core.Storage.wipe'), 'unknown-name', /use invoke/],
      [() => ops.invoke('core.Storage.wipe'), 'bad-value', /needs an argument/],
      [() => ops.invoke('core.Storage.wipe', 89), 'bad-value', /1 to 88/],
      [() => ops.invoke('platform.obc.OBC.reset', 1), 'bad-value', /takes no argument/],
      [() => ops.query(CONTENT, 0), 'bad-rows', /1 to 88/],
      [() => ops.uplink(12, new Uint8Array(5)), 'failed', /whole number of rows/],
      [() => ops.downlink(12, [0, 0]), 'bad-rows', /no rows/],
    ];
    for (const [command, code, message] of refusals) {
      const error = await command().catch((error) => error);
      expect(error).toBeInstanceOf(NackError);
      expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    }
    expect(await ops.get(COILS)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(await ops.get('platform.obc.OBC.imagePriority')).toEqual([1, 2, 0]);
  });

  test('engineering values stand beside counts, and a failed device gives no value', async () => {
    state.volts = [5, undefined];
    expect(await ops.read(VOLTS)).toEqual([
      { row: 0, valid: true, raw: 32768, value: 5, unit: 'V' },
      { row: 1, valid: false, cause: 'the power monitor has failed' },
    ]);
    expect(await ops.get(VOLTS, [0, 0])).toEqual([32768]);
    await expect(ops.get(VOLTS)).rejects.toMatchObject({
      code: 'invalid-data',
      message: `${VOLTS}[1] is invalid: the power monitor has failed`,
    });
    state.volts = [10.5, 3.1];
    expect(await ops.read(VOLTS)).toMatchObject([{ valid: false }, { raw: 32768, value: 3.1 }]);
    expect(await ops.read(MODE)).toMatchObject([{ label: 'Standby' }]);
  });

  test('a channel goes up, is counted, comes down and is wiped with an event', async () => {
    const bytes = Uint8Array.from({ length: 12 }, (_, i) => i);
    await ops.uplink(12, bytes);
    expect(await ops.query(CONTENT, 12)).toBe(3);
    expect(await ops.downlink(12)).toEqual(bytes);
    expect(await ops.downlink(12, [1, 1])).toEqual(Uint8Array.of(4, 5, 6, 7));
    const event = new Promise((resolve) => ops.onEvent(resolve));
    await ops.invoke('core.storage.wipe', 12);
    expect(await event).toMatchObject({
      source: 'core.Storage',
      name: 'Wiped',
      severity: 'warning',
      text: 'channel 12 is empty',
      info: 12,
    });
    expect(await ops.downlink(12)).toEqual(new Uint8Array());
  });

  test('the dictionary describes each declaration', async () => {
    expect((await ops.dictionary()).find(({ name }) => name === COILS)).toEqual({
      kind: 'parameter',
      name: COILS,
      id: expect.any(Number),
      description: 'For tests.',
      type: 'int16',
      rows: [0, 5],
      range: [-100, 100],
      unit: '%',
      writable: true,
      default: 0,
    });
  });
}
