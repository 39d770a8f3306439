// Prints what the craft answers.
import type { DictionaryEntry, ParameterInfo, RawValue, RowReading, ValueSpec } from '../../ops/parameters';
import { conversionOf } from '../../ops/parameters/dictionary';
import { formatRaw, sizeOf } from '../../ops/parameters/values';
import { isText, unpackText } from '../../ops/text';
import { formatTable } from '../table';

/** A raw value, written so that `set` reads it back as the same. */
export function showRaw(spec: ValueSpec, raw: RawValue): string {
  if (typeof raw !== 'number') return formatRaw(spec, raw);
  if (spec.type === 'float32') return String(Number(raw.toPrecision(7)));
  return (spec.hex && raw >= 0 && sizeOf(spec) < 4 ? '0x' : '') + formatRaw(spec, raw);
}

/** A row in words: its raw value, and then its label or engineering value. */
export function showReading(info: ParameterInfo, reading: RowReading): string[] {
  if (!reading.valid) return ['invalid', `(${reading.cause})`];
  const { raw, value, unit = '', label } = reading;
  if (isText(info) && typeof raw !== 'number') return [unpackText(raw)];
  if (label !== undefined) return [showRaw(info, raw), `(${label})`];
  if (typeof value !== 'number' || !conversionOf(info, reading.row)) return [`${showRaw(info, raw)} ${unit}`];
  return [showRaw(info, raw), `(${`${Number(value.toPrecision(6))} ${unit}`.trim()})`];
}

/** Prints data as JSON, with bytes in hex. */
export function printJson(data: unknown): void {
  const hex = (_: string, value: unknown): unknown =>
    value instanceof Uint8Array ? formatRaw({ type: 'bytes' }, value) : value;
  console.log(JSON.stringify(data, hex, 2));
}

/** Prints rows of a parameter: one line each, led by the row where there are several. */
export function printReadings(info: ParameterInfo, readings: readonly RowReading[], json = false): void {
  if (json) {
    printJson({ name: info.name, rows: readings });
    return;
  }
  const lead = (row: number): string[] => {
    const rowName = info.rowNames?.[row - info.rows[0]] ?? '';
    return info.rows[0] === info.rows[1] ? [] : [`[${row}] ${rowName}`.trim()];
  };
  console.log(formatTable(readings.map((reading) => [...lead(reading.row), ...showReading(info, reading)])));
}

function valueFacts(spec: ValueSpec): string[] {
  const labels = Object.entries(spec.enumeration ?? {}).map(
    ([label, raw]) => `${showRaw(spec, raw)} ${label}`,
  );
  return [
    spec.type === 'bytes' ? `${sizeOf(spec)} bytes` : spec.type,
    spec.range?.join(' to ') ?? '',
    labels.join(' | '),
  ];
}

function parameterFacts(info: ParameterInfo): string[] {
  const conversions = [info.conversion ?? []].flat().map(({ scale, offset }) => {
    const shift = offset ? ` ${offset < 0 ? '-' : '+'} ${Number(Math.abs(offset).toPrecision(6))}` : '';
    return `count × ${Number(scale.toPrecision(6))}${shift}`;
  });
  const defaults = [info.default ?? []].flat().map((raw) => showRaw(info, raw));
  const rowNames = info.rowNames ? ` (${info.rowNames.join(', ')})` : '';
  return [
    info.writable ? 'get, set' : 'get',
    info.rows[0] === info.rows[1] ? '' : `rows ${info.rows.join('-')}${rowNames}`,
    info.readOnlyRows ? `read-only rows ${info.readOnlyRows.join(', ')}` : '',
    ...valueFacts(info),
    [info.unit ?? '', conversions.join(' | ')].filter(Boolean).join(' = '),
    defaults.length > 0 ? `default ${defaults.join(', ')}` : '',
  ];
}

/** What the dictionary knows of an entry, apart from its name and description, as short phrases. */
export function factsOf(entry: DictionaryEntry): string[] {
  const facts = (): string[] => {
    switch (entry.kind) {
      case 'parameter':
        return parameterFacts(entry);
      case 'action': {
        const argument = entry.argument ? [...valueFacts(entry.argument), entry.argument.unit ?? ''] : [];
        return ['invoke', ...argument, entry.acknowledged ? '' : 'no acknowledgement'];
      }
      case 'block':
        return [`query, downlink${entry.writable ? ', uplink' : ''}`, `indices ${entry.indices.join('-')}`];
      case 'event':
        return ['event', entry.severity];
    }
  };
  return [...facts().filter(Boolean), `ID 0x${formatRaw({ type: 'uint16', hex: true }, entry.id)}`];
}
