import { createRequire } from 'node:module';
import type * as Csv from 'csv-stringify/sync';
import {
  type Field,
  Layout,
  type OpsClient,
  type RowReading,
  type Span,
  type TransferOptions,
} from '../parameters';
import { Catalog, conversionOf } from '../parameters/dictionary';
import { formatRaw, isBytes } from '../parameters/values';
import { isText, unpackText } from '../text';
import { layoutTag } from './layout-tag';

const LOGGER_LAYOUT = /^cdh\.logging\.(.+)\.layout$/;
const ROWS_PER_CSV_CHUNK = 1000;

function headingOf({ parameter, row }: Field): string {
  const { name, rows, rowNames, unit } = parameter;
  const index = rows[0] === rows[1] ? '' : `[${rowNames?.[row - rows[0]] ?? row}]`;
  return `${name}${index}${unit === undefined || isText(parameter) ? '' : ` (${unit})`}`;
}

/** A spreadsheet would run text that starts like a formula. */
const asPlainText = (text: string): string => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text);

function cellOf({ parameter, row }: Field, reading: RowReading | undefined): string {
  if (!reading?.valid) return '';
  const { raw, value, label } = reading;
  if (label !== undefined) return asPlainText(label);
  if (isBytes(raw) && isText(parameter)) return asPlainText(unpackText(raw));
  if (typeof value !== 'number' || parameter.hex) return `0x${formatRaw(parameter, raw)}`;
  const isRounded =
    parameter.type === 'float32' || (conversionOf(parameter, row) && parameter.type !== 'float64');
  return String(isRounded ? Number(value.toPrecision(parameter.type.endsWith('int32') ? 11 : 7)) : value);
}

/** Rows that a logger stored, oldest first. They are decoded as they are asked for. */
export class LoggedRows {
  /** The number of rows. */
  readonly length: number;
  readonly #layout: Layout;
  readonly #bytes: Uint8Array;

  /** @internal */
  constructor(layout: Layout, bytes: Uint8Array) {
    this.length = Math.floor(bytes.length / layout.byteLength);
    this.#layout = layout;
    this.#bytes = bytes;
  }

  /** The engineering value of one row of one parameter in each logged row, or null where it was invalid. */
  column(name: string, row?: number): (number | null)[] {
    const index = this.#layout.fields.findIndex(
      (field) =>
        field.parameter.name.toLowerCase() === name.toLowerCase() && (row ?? field.row) === field.row,
    );
    if (index < 0 || this.#layout.fields[index]?.parameter.type === 'bytes')
      throw new TypeError(`these rows hold no number named ${name}${row === undefined ? '' : `[${row}]`}`);
    return Array.from({ length: this.length }, (_, i) => {
      const reading = this.#readings(i)[index];
      return reading?.valid ? Number(reading.value) : null;
    });
  }

  /** CSV in pieces: headings with units, then engineering values. An invalid value is an empty cell. */
  *csv(): Generator<string> {
    const { stringify } = createRequire(__filename)('csv-stringify/sync') as typeof Csv;
    const { fields } = this.#layout;
    yield stringify([fields.map(headingOf)]);
    for (let first = 0; first < this.length; first += ROWS_PER_CSV_CHUNK) {
      const records = Array.from({ length: Math.min(ROWS_PER_CSV_CHUNK, this.length - first) }, (_, i) => {
        const readings = this.#readings(first + i);
        return fields.map((field, index) => cellOf(field, readings[index]));
      });
      yield stringify(records);
    }
  }

  #readings(index: number): RowReading[] {
    const { byteLength } = this.#layout;
    return this.#layout.readings(this.#bytes.subarray(index * byteLength, (index + 1) * byteLength));
  }
}

/** Asks the craft which of its loggers writes rows with this channel's tag, and what is in them. */
async function layoutOf(ops: OpsClient, channelId: number): Promise<Layout> {
  const textOf = async (name: string, row: number): Promise<string> =>
    unpackText((await ops.get(name, [row, row]))[0] as Uint8Array);
  const tag = await textOf('core.Storage.layout', channelId);
  if (tag === '') throw new Error(`channel ${channelId} holds no logged rows, so there is nothing to decode`);
  const dictionary = await ops.dictionary();
  const catalog = new Catalog(dictionary);
  for (const { name } of dictionary.filter((entry) => LOGGER_LAYOUT.test(entry.name))) {
    if ((await textOf(name, 0)) !== tag) continue;
    const ids = [await ops.get(name.replace(/layout$/, 'columns'))].flat();
    const layout = new Layout(
      dictionary,
      ids.map((id) => catalog.find('parameter', Number(id)).name),
    );
    if (layoutTag(tag.slice(0, tag.lastIndexOf('#')), layout) === tag) return layout;
  }
  throw new Error(
    `channel ${channelId} holds rows of layout ${tag}, which no logger of the running image writes`,
  );
}

/** Downlinks a logger's channel (all rows by default), ready to decode. It serves your own loggers too. */
export async function downlinkLog(
  ops: OpsClient,
  channelId: number,
  rows?: Span,
  options: Pick<TransferOptions, 'onProgress'> = {},
): Promise<LoggedRows> {
  const layout = await layoutOf(ops, channelId);
  return new LoggedRows(layout, await ops.downlink(channelId, rows, options));
}
