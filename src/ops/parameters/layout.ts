import { checkRows, numbersIn } from './checks';
import { type Invalid, isInvalid } from './declarations';
import {
  Catalog,
  describeRow,
  type Dictionary,
  type ParameterInfo,
  type RowReading,
  rowTitle,
} from './dictionary';
import { type RawValue, readValue, sizeOf, type Span, viewOf, writeValue } from './values';

/** A parameter to pack: all its rows, or some. */
export type Selection = string | { name: string; rows: Span };

/** One row of one parameter in a packed record. */
export interface Field {
  /** The parameter. */
  parameter: ParameterInfo;
  /** Its row. */
  row: number;
  /** The parameter's name, with `[row]` if it has several. */
  title: string;
  /** Where the value starts, in bytes. */
  offset: number;
}

/**
 * How a list of parameters packs into a record: one validity bit for each field, most significant first and
 * padded to a byte, then the values. An invalid field is sent as zeros and decodes to no value.
 */
export class Layout {
  /** The fields, in order. */
  readonly fields: readonly Field[];
  /** The size of a record. */
  readonly byteLength: number;

  /** Throws a `NackError` for a name or row that the dictionary does not have. */
  constructor(dictionary: Dictionary, selections: readonly Selection[]) {
    const catalog = new Catalog(dictionary);
    const rows = selections.flatMap((selection) => {
      const wanted = typeof selection === 'string' ? { name: selection, rows: undefined } : selection;
      const parameter = catalog.find('parameter', wanted.name);
      return numbersIn(checkRows(parameter.name, parameter.rows, wanted.rows)).map((row) => ({
        parameter,
        row,
      }));
    });
    let end = Math.ceil(rows.length / 8);
    this.fields = rows.map(({ parameter, row }) => {
      const offset = end;
      end += sizeOf(parameter);
      return { parameter, row, title: rowTitle(parameter, row), offset };
    });
    this.byteLength = end;
  }

  /** Packs a record from the value of each field. */
  encode(valueOf: (field: Field, index: number) => RawValue | Invalid): Uint8Array {
    const bytes = new Uint8Array(this.byteLength);
    const view = viewOf(bytes);
    this.fields.forEach((field, index) => {
      const value = valueOf(field, index);
      if (isInvalid(value)) return;
      bytes[index >> 3] = (bytes[index >> 3] ?? 0) | (0x80 >> (index & 7));
      writeValue(field.parameter, view, field.offset, value);
    });
    return bytes;
  }

  /** Unpacks a record: one reading for each field. */
  readings(bytes: Uint8Array): RowReading[] {
    if (bytes.length !== this.byteLength)
      throw new RangeError(`expected a record of ${this.byteLength} bytes, got ${bytes.length}`);
    const view = viewOf(bytes);
    return this.fields.map(({ parameter, row, offset }, index) =>
      view.getUint8(index >> 3) & (0x80 >> (index & 7))
        ? describeRow(parameter, row, readValue(parameter, view, offset))
        : { row, valid: false, cause: 'invalid when sampled' },
    );
  }

  /** Like `readings`, with each parameter's name. */
  decode(bytes: Uint8Array): (RowReading & { name: string })[] {
    return this.readings(bytes).map((reading, i) => ({
      name: this.fields[i]?.parameter.name ?? '',
      ...reading,
    }));
  }
}

/** Samples a fixed list of parameters. */
export interface Sampler {
  /** How its records are laid out. */
  readonly layout: Layout;
  /** Packs the present values. */
  sample(): Uint8Array;
}
