import { open } from 'node:fs/promises';
import { stringify } from 'csv-stringify/sync';
import { errorField, messageOf } from '../../../protos/errors';
import type { DeviceSnapshot } from './snapshot';

type Row = Record<string, number | string | null>;

/** One flat row. A saturated reading is left empty and named in `status`, so that no fit takes it for real. */
function flatten(timeS: number, devices: readonly DeviceSnapshot[]): Row {
  const row: Row = { time_s: Number(timeS.toFixed(3)) };
  for (const { name, state, readings } of devices) {
    const saturated = readings
      .filter(({ reading }) => reading?.saturated)
      .map(({ quantity }) => `${quantity.name} saturated`);
    row[`${name}.status`] = saturated.join(' and ') || state;
    for (const { quantity, reading } of readings) {
      const parts = reading && !reading.saturated ? [reading.value].flat() : [];
      (quantity.isVector ? ['x', 'y', 'z'] : ['']).forEach((axis, index) => {
        const part = parts[index];
        const column = [`${name}.${quantity.name}`, axis, quantity.asciiUnit].filter(Boolean).join('_');
        row[column] = part === undefined ? null : Number(part.toFixed(quantity.decimals + 2));
      });
    }
  }
  return row;
}

export interface Recording {
  add: (timeS: number, devices: readonly DeviceSnapshot[]) => Promise<void>;
  close: () => Promise<void>;
}

/** Starts a new file: JSON Lines if it is named so, and otherwise CSV. Each row is written as it comes. */
export async function startRecording(path: string): Promise<Recording> {
  const file = await open(path, 'wx').catch((error: unknown) => {
    const reason =
      errorField(error, 'code') === 'EEXIST' ? 'it exists already; choose another name.' : messageOf(error);
    throw new Error(`cannot record to ${path}: ${reason}`, { cause: error });
  });
  const isJsonLines = /\.(jsonl|ndjson|json)$/i.test(path);
  let hasHeader = false;
  const asCsv = (row: Row): string => {
    // A device's name must not become a formula in a spreadsheet.
    const header = hasHeader ? '' : stringify([Object.keys(row)], { escape_formulas: true });
    hasHeader = true;
    return header + stringify([Object.values(row)]);
  };
  return {
    add: (timeS, devices) => {
      const row = flatten(timeS, devices);
      return file.appendFile(isJsonLines ? `${JSON.stringify(row)}\n` : asCsv(row));
    },
    close: () => file.close(),
  };
}
