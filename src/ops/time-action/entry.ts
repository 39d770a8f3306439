import { type Dictionary, NackError, type RawValue, type Span, type ValueSpec } from '../parameters';
import { checkArgument, checkRows, checkSet, numbersIn } from '../parameters/checks';
import { Catalog } from '../parameters/dictionary';
import { isFloat, readValue, sizeOf, typeProblem, viewOf, writeValue } from '../parameters/values';

/** One row of the schedule. */
export interface ScheduleEntry {
  /** Whether it sets a parameter or invokes an action. */
  operation: 'set' | 'invoke';
  /** The name of that parameter or action. */
  target: string;
  /** The value for each of the rows, or the action's argument. It must fit four bytes. */
  value?: RawValue;
  /** The rows to set. Default: all. */
  rows?: Span;
  /** The delay from when the entry is enabled, or with `absolute` the time since 1970 UTC. */
  seconds: number;
  /** Whether `seconds` is on the calendar of `core.OBT.time`. Default false. */
  absolute?: boolean;
  /** Whether it is waiting to fire. Default false. */
  enabled?: boolean;
}

/** The size of a row of `entryListPacked`. */
export const ENTRY_BYTES = 19;

/** Where each field of a packed row starts. */
export const AT = Object.freeze({
  enabled: 0,
  absolute: 1,
  seconds: 2,
  operation: 6,
  spare: 7,
  target: 8,
  firstRow: 10,
  lastRow: 12,
  valueLength: 14,
  value: 15,
});

const VALUE_BYTES = 4;
const OPERATIONS = [undefined, 'set', 'invoke'] as const;

/** A row that holds no entry. */
export function emptyEntry(): Uint8Array {
  const bytes = new Uint8Array(ENTRY_BYTES);
  bytes[AT.valueLength] = VALUE_BYTES;
  return bytes;
}

/** How the four value bytes hold a value of this kind: numbers widened to 32 bits, and bytes at the end. */
function slotFor(name: string, spec: ValueSpec): { slot: ValueSpec; at: number } {
  if (spec.type !== 'bytes') {
    const type = isFloat(spec.type) ? 'float32' : spec.type.startsWith('int') ? 'int32' : 'uint32';
    return { slot: { type }, at: AT.value };
  }
  if (sizeOf(spec) <= VALUE_BYTES) return { slot: spec, at: ENTRY_BYTES - sizeOf(spec) };
  throw new NackError('bad-value', `${name} takes ${sizeOf(spec)} bytes, and an entry holds ${VALUE_BYTES}`);
}

/** Refuses now what the target's declaration would refuse when the entry fires. */
function checkCommand({ operation, target, value, rows }: ScheduleEntry, catalog: Catalog): void {
  if (operation === 'invoke') {
    checkArgument(catalog.find('action', target), value);
    return;
  }
  const parameter = catalog.find('parameter', target);
  if (value === undefined) throw new NackError('bad-value', `a Set of ${parameter.name} needs a value`);
  const values = numbersIn(checkRows(parameter.name, parameter.rows, rows)).map(() => value);
  checkSet(parameter, values, rows);
}

/** Packs an entry into a row of `entryListPacked`. Throws a `NackError` if its target would refuse it. */
export function packEntry(entry: ScheduleEntry, dictionary: Dictionary): Uint8Array {
  const catalog = new Catalog(dictionary);
  const problem = OPERATIONS.indexOf(entry.operation) > 0 ? undefined : 'operation must be set or invoke';
  const timeProblem = typeProblem({ type: 'uint32' }, entry.seconds);
  if (problem ?? timeProblem) throw new NackError('bad-value', problem ?? `seconds: ${timeProblem ?? ''}`);
  checkCommand(entry, catalog);
  const target = catalog.find(entry.operation === 'set' ? 'parameter' : 'action', entry.target);
  const [firstRow, lastRow] = target.kind === 'parameter' ? (entry.rows ?? target.rows) : [0, 0];
  const bytes = emptyEntry();
  const view = viewOf(bytes);
  view.setUint8(AT.enabled, entry.enabled ? 1 : 0);
  view.setUint8(AT.absolute, entry.absolute ? 1 : 0);
  view.setUint32(AT.seconds, entry.seconds);
  view.setUint8(AT.operation, OPERATIONS.indexOf(entry.operation));
  view.setUint16(AT.target, target.id);
  view.setUint16(AT.firstRow, firstRow);
  view.setUint16(AT.lastRow, lastRow);
  const spec = target.kind === 'parameter' ? target : target.argument;
  if (spec && entry.value !== undefined) {
    const { slot, at } = slotFor(target.name, spec);
    writeValue(slot, view, at, entry.value);
  }
  return bytes;
}

/** `unpackEntry`, for a caller that has many rows to read. */
export function unpackWith(catalog: Catalog, bytes: Uint8Array): ScheduleEntry | null {
  const refuse = (problem: string): never => {
    throw new NackError('bad-value', problem);
  };
  if (bytes.length !== ENTRY_BYTES) refuse(`expected ${ENTRY_BYTES} bytes, got ${bytes.length}`);
  const view = viewOf(bytes);
  for (const [field, most] of [
    ['enabled', 1],
    ['absolute', 1],
    ['operation', 2],
    ['spare', 0],
  ] as const)
    if (view.getUint8(AT[field]) > most) refuse(`byte ${AT[field]} (${field}) may be ${most} at most`);
  const enabled = view.getUint8(AT.enabled) === 1;
  const operation = OPERATIONS[view.getUint8(AT.operation)];
  if (operation === undefined) return enabled ? refuse('an empty entry cannot be enabled') : null;
  if (view.getUint8(AT.valueLength) !== VALUE_BYTES) refuse('the last four bytes must follow 04');

  const target = catalog.find(operation === 'set' ? 'parameter' : 'action', view.getUint16(AT.target));
  const seconds = view.getUint32(AT.seconds);
  const absolute = view.getUint8(AT.absolute) === 1;
  const entry: ScheduleEntry = { operation, target: target.name, seconds, absolute, enabled };
  if (target.kind === 'parameter') entry.rows = [view.getUint16(AT.firstRow), view.getUint16(AT.lastRow)];
  const spec = target.kind === 'parameter' ? target : target.argument;
  if (spec) {
    const { slot, at } = slotFor(target.name, spec);
    entry.value = readValue(slot, view, at);
  }
  checkCommand(entry, catalog);
  return entry;
}

/** Unpacks a row of `entryListPacked`, or gives null for an empty one. Throws a `NackError` for a bad row. */
export function unpackEntry(bytes: Uint8Array, dictionary: Dictionary): ScheduleEntry | null {
  return unpackWith(new Catalog(dictionary), bytes);
}
