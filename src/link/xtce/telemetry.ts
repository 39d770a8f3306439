import { Layout, type ValueSpec } from '../../ops/parameters';
import { conversionOf, SEVERITIES } from '../../ops/parameters/dictionary';
import { type CraftDescription, layoutOfRows } from '../messages';
import { APID } from '../packet';
import { NACK_NUMBERS, Opcode, Telemetry } from '../wire';
import { typeOf } from './types';
import { element, type Element, NamedSet } from './xml';

const entry = (parameterRef: string): Element => element('ParameterRefEntry', { parameterRef });

class TelemetryBuilder {
  readonly types = new NamedSet('ParameterTypeSet');
  readonly parameters = new NamedSet('ParameterSet');
  readonly containers = new NamedSet('ContainerSet');

  /** Declares a parameter, sharing its type with any that has the same. */
  parameter(name: string, type: Element, shortDescription?: string, properties?: Element): string {
    const parameterTypeRef = this.types.add(`${name}_type`, type, JSON.stringify(type));
    return this.parameters.add(
      name,
      element('Parameter', { parameterTypeRef, shortDescription }, properties),
    );
  }

  /** An unsigned field of the link's own. */
  field(name: string, bitCount: number, enumeration?: ValueSpec['enumeration']): Element {
    return entry(
      this.parameter(`link.${name}`, typeOf('Parameter', { type: 'uint32', enumeration }, { bitCount })),
    );
  }

  /** Declares a container, which continues `base` when the link's fields have these raw values. */
  container(name: string, entries: Element[], base?: string, when: Record<string, number> = {}): string {
    const comparisons = Object.entries(when).map(([field, value]) =>
      element('Comparison', { parameterRef: `link_${field}`, value, useCalibratedValue: false }),
    );
    const criteria = element('RestrictionCriteria', {}, element('ComparisonList', {}, ...comparisons));
    const inherited =
      base === undefined ? undefined : element('BaseContainer', { containerRef: base }, criteria);
    const list: Element = { tag: 'EntryList', attributes: {}, children: entries };
    return this.containers.add(name, element('SequenceContainer', {}, list, inherited));
  }

  /** The entries of a packed record: its validity bits, and then its values. */
  record({ fields }: Layout): Element[] {
    const bit = typeOf('Parameter', { type: 'flag' }, { bitCount: 1 });
    const names = fields.map(({ parameter, row, title }) => {
      const validity = this.parameter(`${title.replace(/\]$/, '')}:valid`, bit);
      const condition = element('Comparison', { parameterRef: validity, value: 1 });
      const properties = element('ParameterProperties', {}, element('ValidityCondition', {}, condition));
      const type = typeOf('Parameter', parameter, { conversion: conversionOf(parameter, row) });
      const rowName = parameter.rowNames?.[row - parameter.rows[0]];
      const description =
        rowName === undefined ? parameter.description : `${rowName}: ${parameter.description}`;
      return { validity, value: this.parameter(title, type, description, properties) };
    });
    const paddingBits = -fields.length & 7;
    return [
      ...names.map(({ validity }) => entry(validity)),
      ...(paddingBits > 0 ? [this.field(`padding${paddingBits}`, paddingBits)] : []),
      ...names.map(({ value }) => entry(value)),
    ];
  }
}

/** The beacon, events, refusals, and the replies to Query and to a Get of all rows. */
export function telemetryMetaData({ dictionary, beacon }: CraftDescription): Element {
  const built = new TelemetryBuilder();
  const fields = (bitCounts: Record<string, number>): Element[] =>
    Object.entries(bitCounts).map(([name, bitCount]) => built.field(name, bitCount));

  const packet = built.container('Packet', [
    ...fields({
      version: 3,
      type: 1,
      secondaryHeader: 1,
      apid: 11,
      sequenceFlags: 2,
      sequenceCount: 14,
      length: 16,
    }),
    built.field('kind', 8, Telemetry),
  ]);
  const ofKind = (name: string, kind: number, entries: Element[]): string =>
    built.container(name, entries, packet, { apid: APID, kind });

  ofKind('Beacon', Telemetry.beacon, built.record(new Layout(dictionary, beacon)));
  const events = dictionary
    .filter((each) => each.kind === 'event')
    .map(({ name, id }) => [name, id] as const);
  ofKind('Event', Telemetry.event, [
    ...fields({ eventTimeHigh: 32, eventTimeLow: 32 }),
    built.field('eventSeverity', 8, Object.fromEntries(SEVERITIES.map((severity, i) => [severity, i]))),
    built.field('eventId', 16, events.length > 0 ? Object.fromEntries(events) : undefined),
    built.field('eventInfo', 32),
  ]);
  const answered = built.field('commandSequenceCount', 16);
  ofKind('Nack', Telemetry.nack, [answered, built.field('nackCode', 8, NACK_NUMBERS)]);
  const ack = ofKind('Ack', Telemetry.ack, [answered, built.field('opcode', 8, Opcode)]);
  built.container('QueryReply', fields({ rowCount: 32 }), ack, { opcode: Opcode.query });
  const reply = built.container('GetReply', fields({ id: 16, firstRow: 16, lastRow: 16 }), ack, {
    opcode: Opcode.get,
  });
  for (const info of dictionary) {
    if (info.kind !== 'parameter') continue;
    const when = { id: info.id, firstRow: info.rows[0], lastRow: info.rows[1] };
    built.container(`Reply.${info.name}`, built.record(layoutOfRows(info, info.rows)), reply, when);
  }
  const sets = [built.types, built.parameters, built.containers];
  return element('TelemetryMetaData', {}, ...sets.map((set) => set.toElement()));
}
