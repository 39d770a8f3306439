// Both directions of each message with any structure to it, side by side.
import { deflateSync, inflateSync } from 'node:zlib';
import {
  type Dictionary,
  invalid,
  Layout,
  type NackCode,
  NackError,
  type OnBoardEvent,
  type ParameterInfo,
  type RawValue,
  type RowReading,
  type Selection,
  type Span,
  type ValueSpec,
} from '../ops/parameters';
import { SEVERITIES } from '../ops/parameters/dictionary';
import { readValue, sizeOf, viewOf, writeValue } from '../ops/parameters/values';
import { MAX_TELEMETRY_BYTES } from './packet';
import { NACK_NUMBERS, type Reader, Telemetry, text, u16, u32, u64, u8 } from './wire';

/** All that the ground needs to decode a craft's packets. */
export interface CraftDescription {
  /** Its parameters, actions, blocks and events. */
  dictionary: Dictionary;
  /** What its beacon carries, in order. */
  beacon: readonly Selection[];
}

/** The most that a description may take, packed or unpacked. */
export const MAX_DESCRIPTION_BYTES = 16 * 2 ** 20;

// Leaves room for the headers and the longest text.
const REPLY_ROOM_BYTES = MAX_TELEMETRY_BYTES - 1100;

/** A description as compressed JSON. */
export function encodeDescription(description: CraftDescription): Buffer {
  return deflateSync(JSON.stringify(description));
}

/** The reverse of `encodeDescription`. */
export function decodeDescription(bytes: Buffer): CraftDescription {
  const json = inflateSync(bytes, { maxOutputLength: MAX_DESCRIPTION_BYTES }).toString();
  return JSON.parse(json) as CraftDescription;
}

/** Checked values, end to end. */
export function encodeValues(spec: ValueSpec, values: readonly RawValue[]): Uint8Array {
  const size = sizeOf(spec);
  const bytes = Buffer.allocUnsafe(size * values.length);
  const view = viewOf(bytes);
  values.forEach((value, i) => writeValue(spec, view, i * size, value));
  return bytes;
}

/** The rest of a packet, as values. */
export function decodeValues(spec: ValueSpec, reader: Reader): RawValue[] {
  const size = sizeOf(spec);
  const values: RawValue[] = [];
  while (reader.remaining > 0) values.push(readValue(spec, viewOf(reader.bytes(size)), 0));
  return values;
}

/** How the reply to a Get of these rows is laid out. */
export function layoutOfRows(info: ParameterInfo, rows: Span): Layout {
  return new Layout([info], [{ name: info.name, rows }]);
}

/** Readings as a record of this layout. */
export function encodeRecord(layout: Layout, readings: readonly RowReading[]): Uint8Array {
  return layout.encode((_, index) => {
    const reading = readings[index];
    return reading?.valid ? reading.raw : invalid('');
  });
}

/** The reply to a Get: which rows, their record, and for each invalid row its cause while there is room. */
export class RowsCodec {
  /** The latest for each parameter, since the same Get tends to come again. */
  readonly #layouts = new Map<ParameterInfo, Layout>();

  /** The parts of the reply. */
  encode(info: ParameterInfo, rows: Span, readings: readonly RowReading[]): Uint8Array[] {
    const record = encodeRecord(this.#layoutOf(info, rows), readings);
    const parts = [u16(info.id, ...rows), record];
    let byteCount = record.length;
    for (const reading of readings) {
      if (reading.valid || byteCount > REPLY_ROOM_BYTES) continue;
      const cause = text(reading.cause);
      parts.push(cause);
      byteCount += cause.length;
    }
    return parts;
  }

  /** The readings in a reply. */
  decode(info: ParameterInfo, reader: Reader): RowReading[] {
    reader.u16();
    const layout = this.#layoutOf(info, [reader.u16(), reader.u16()]);
    const readings = layout.readings(reader.bytes(layout.byteLength));
    for (const reading of readings) if (!reading.valid && reader.remaining > 0) reading.cause = reader.text();
    return readings;
  }

  #layoutOf(info: ParameterInfo, rows: Span): Layout {
    let layout = this.#layouts.get(info);
    if (layout?.fields[0]?.row !== rows[0] || layout.fields.at(-1)?.row !== rows[1])
      this.#layouts.set(info, (layout = layoutOfRows(info, rows)));
    return layout;
  }
}

/** A refusal of the command with this sequence count. */
export function encodeNack(sequence: number, { code, message }: NackError): Uint8Array[] {
  return [u8(Telemetry.nack), u16(sequence), u8(NACK_NUMBERS[code]), text(message)];
}

/** A refusal, from just after its sequence count. */
export function decodeNack(reader: Reader): NackError {
  const number = reader.u8();
  const code = (Object.keys(NACK_NUMBERS) as NackCode[]).find((each) => NACK_NUMBERS[each] === number);
  return new NackError(code ?? 'failed', reader.text());
}

/** An event packet. */
export function encodeEvent(event: OnBoardEvent): Uint8Array[] {
  return [
    u8(Telemetry.event),
    u64(BigInt(Math.max(0, Math.floor(event.timestamp)))),
    u8(SEVERITIES.indexOf(event.severity)),
    u16(event.id),
    u32(event.info),
    text(`${event.source}.${event.name}`),
    text(event.text),
  ];
}

/** An event, from just after the first byte. */
export function decodeEvent(reader: Reader): OnBoardEvent {
  const timestamp = Number(reader.u64());
  const severity = SEVERITIES[reader.u8()] ?? 'critical';
  const [id, info, fullName] = [reader.u16(), reader.u32(), reader.text()];
  const dot = fullName.lastIndexOf('.');
  const [source, name] = [fullName.slice(0, dot), fullName.slice(dot + 1)];
  return { id, source, name, severity, text: reader.text(), info, timestamp };
}
