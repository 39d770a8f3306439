import { buildPacket } from '../../src/link/packet';
import { commandMetaData } from '../../src/link/xtce/commands';
import { toXtce } from '../../src/link/xtce/document';
import { telemetryMetaData } from '../../src/link/xtce/telemetry';
import { stockDescription } from '../../src/cli/ground/stock-dictionary';
import { sampleCraft } from '../ops/parameters/sample-craft';
import { until } from '../support/until';
import { useRig } from './rig';

const rig = useRig();
const BEACON = ['platform.ADCS.field', 'platform.ADCS.busVoltages', 'platform.ADCS.adcsModeState'];

const within = (element) => [element, ...(element.children ?? []).flatMap(within)];
const all = (root, tag) => within(root).filter((element) => tag.test(element.tag ?? ''));
const named = (root, name) => within(root).find((element) => element.attributes?.name === name);

function awkwardDescription() {
  const { ops } = sampleCraft();
  for (const name of ['a_b', 'a.b'])
    ops.component('x').parameter(name, { type: 'flag', description: 'Bell\x07.' });
  return { dictionary: ops.entries, beacon: BEACON };
}

/** Decodes a packet from the XTCE alone, as a ground system would. */
function decode(telemetry, packet) {
  const bits = [...packet].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  const [raws, values] = [{}, {}];
  let at = 0;
  for (let container = named(telemetry, 'Packet'); container;) {
    for (const { attributes } of all(container, /ParameterRefEntry/)) {
      const type = named(telemetry, named(telemetry, attributes.parameterRef).attributes.parameterTypeRef);
      const { sizeInBits, encoding } = all(type, /DataEncoding/)[0].attributes;
      const unsigned = BigInt(`0b${bits.slice(at, (at += sizeInBits))}`);
      const raw = Number(encoding === 'twosComplement' ? BigInt.asIntN(sizeInBits, unsigned) : unsigned);
      const terms = all(type, /^Term$/).map(
        (term) => term.attributes.coefficient * raw ** term.attributes.exponent,
      );
      const label = all(type, /^Enumeration$/).find((each) => each.attributes.value === raw)?.attributes
        .label;
      raws[attributes.parameterRef] = raw;
      values[attributes.parameterRef] = label ?? (terms.length > 0 ? terms[0] + terms[1] : raw);
    }
    const { name } = container.attributes;
    container = all(telemetry, /SequenceContainer/).find(
      (each) =>
        all(each, /BaseContainer/)[0]?.attributes.containerRef === name &&
        all(each, /^Comparison$/).every(
          ({ attributes }) => raws[attributes.parameterRef] === attributes.value,
        ),
    );
  }
  return { ...values, unreadBytes: packet.length - at / 8 };
}

test.each([awkwardDescription, stockDescription])(
  'no reference dangles and no name repeats in %p',
  async (describe) => {
    const xml = toXtce(await describe());
    const found = (text, pattern) => [...text.matchAll(new RegExp(pattern, 'g'))].map((match) => match[1]);
    const check = (text, tag, reference) => {
      const names = found(text, `<${tag} name="([^"]*)"`);
      const unique = new Set(names);
      expect(unique.size).toBe(names.length);
      const references = found(text, ` ${reference}="([^"]*)"`);
      expect(references.filter((name) => !unique.has(name))).toEqual([]);
      return references.length;
    };
    const checkedCount =
      check(xml, 'Parameter', 'parameterRef') +
      check(xml, '\\w+ParameterType', 'parameterTypeRef') +
      check(xml, 'SequenceContainer', 'containerRef') +
      check(xml, '\\w+ArgumentType', 'argumentTypeRef') +
      xml.split('<MetaCommand ').reduce((sum, command) => sum + check(command, 'Argument', 'argumentRef'), 0);
    expect(checkedCount).toBe(xml.match(/ \w+Ref="/g).length);
    expect(checkedCount).toBeGreaterThan(100);
  },
);

test('descriptions stay text', () => {
  const xml = toXtce(awkwardDescription());
  expect(xml).toContain('The &#60;field&#62; &#38; &#34;its&#34; sign.');
  expect(xml).toContain('"Bell ."');
});

test('commands built from the XTCE are obeyed, and it decodes the replies and the beacon', async () => {
  const craft = sampleCraft();
  const { ops, port, state, clock } = await rig.serve({ beacon: BEACON, clock: craft.clock }, craft);
  const [commands, telemetry] = [
    commandMetaData(ops.entries),
    telemetryMetaData({ dictionary: ops.entries, beacon: BEACON }),
  ];
  const ground = await rig.raw(port);
  const send = async (name, args) => {
    const entries = all(named(commands, name), /Entry$/);
    const hex = entries.map(({ attributes }) => attributes.binaryValue ?? args[attributes.argumentRef]);
    const bytes = Buffer.from(hex.join(''), 'hex');
    const packet = buildPacket('command', 0, [bytes.subarray(6)]);
    expect(packet.subarray(0, -2)).toEqual(bytes);
    return decode(telemetry, await ground.ask(packet));
  };
  expect(await send('SetRow_platform_ADCS_testModeMtq', { row: '0003', value: 'FFCE' })).toMatchObject({
    link_kind: 'ack',
  });
  expect(await send('Get_platform_ADCS_testModeMtq')).toMatchObject({
    platform_ADCS_testModeMtq_3: -50,
    unreadBytes: 2,
  });
  expect(await send('Set_platform_ADCS_adcsModeState', { value: '00000007' })).toMatchObject({
    link_nackCode: 'bad-value',
  });
  expect(await send('Query_core_Storage_channelContent', { index: '000C' })).toMatchObject({
    link_rowCount: 0,
  });
  expect(await send('Invoke_core_Storage_wipe', { argument: '0000000C' })).toMatchObject({
    link_eventId: 'core.Storage.Wiped',
    link_eventInfo: 12,
  });
  state.volts = [undefined, 3.1];
  await clock.advance(1000);
  await until(() => ground.packets.length === 7);
  expect(decode(telemetry, ground.packets[6])).toMatchObject({
    platform_ADCS_field_1: -30,
    platform_ADCS_busVoltages_0_valid: 0,
    platform_ADCS_busVoltages_1_valid: 1,
    platform_ADCS_busVoltages_1: 3.1,
    platform_ADCS_adcsModeState: 'Standby',
    unreadBytes: 2,
  });
});
