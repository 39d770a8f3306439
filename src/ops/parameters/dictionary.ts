import { nearestName } from '../../nearest-name';
import { NackError } from './nack';
import type { RawValue, Span, ValueSpec } from './values';

/** Engineering value = raw × `scale` + `offset`. */
export interface Conversion {
  /** Engineering units per count. */
  scale: number;
  /** The engineering value of count 0. Default 0. */
  offset?: number;
}

/** How much an event matters. */
export type Severity = 'info' | 'warning' | 'error' | 'critical';

/** The severities, least first. An index here is the number that is sent and stored. */
export const SEVERITIES: readonly Severity[] = ['info', 'warning', 'error', 'critical'];

/** What every entry of the dictionary has. */
export interface EntryInfo {
  /** The full name, such as `platform.ADCS.testModeMtq`. */
  name: string;
  /** The 16-bit number that stands for it on the wire and in TimeAction rows. */
  id: number;
  /** What it is for. */
  description: string;
}

/** A parameter, as the dictionary describes it. */
export interface ParameterInfo extends EntryInfo, ValueSpec {
  /** Tells the kinds of entry apart. */
  kind: 'parameter';
  /** Its first and last row. */
  rows: Span;
  /** A name for each row. */
  rowNames?: readonly string[];
  /** Whether a Set is accepted. */
  writable: boolean;
  /** Rows that refuse a Set although the others accept one. */
  readOnlyRows?: readonly number[];
  /** One conversion for all rows, or one for each. */
  conversion?: Conversion | readonly Conversion[];
  /** The value at boot of all rows, or of each. Not given for `bytes`. */
  default?: number | readonly number[];
}

/** An action, as the dictionary describes it. */
export interface ActionInfo extends EntryInfo {
  /** Tells the kinds of entry apart. */
  kind: 'action';
  /** Its argument, if it takes one. */
  argument?: ValueSpec;
  /** False when no acknowledgement comes over the link, as with a reset. */
  acknowledged: boolean;
}

/** A block parameter: numbered lists of rows that are moved whole, by uplink and downlink. */
export interface BlockInfo extends EntryInfo {
  /** Tells the kinds of entry apart. */
  kind: 'block';
  /** Its first and last index. */
  indices: Span;
  /** Whether an uplink is accepted. */
  writable: boolean;
}

/** An event, as the dictionary describes it. */
export interface EventInfo extends EntryInfo {
  /** Tells the kinds of entry apart. */
  kind: 'event';
  /** How much it matters. */
  severity: Severity;
}

/** Anything that a component declares. */
export type DictionaryEntry = ParameterInfo | ActionInfo | BlockInfo | EventInfo;

/** Everything that a craft declares. It is plain data, and survives JSON. */
export type Dictionary = readonly DictionaryEntry[];

type Kind = DictionaryEntry['kind'];
type EntryOf<K extends Kind> = Extract<DictionaryEntry, { kind: K }>;

const USES: Readonly<Record<Kind, string>> = {
  parameter: 'a parameter (use get or set)',
  action: 'an action (use invoke)',
  block: 'a block parameter (use query, uplink or downlink)',
  event: 'an event',
};

/** EIR-OPS-013 has a shorter name for the ADCS's housekeeping logger than the other procedures do. */
const spelledOut = (name: string): string =>
  name.replace(/^cdh\.logging\.adcslogger\./, 'cdh.logging.adcshklogger_flash.');

const isKind = <K extends Kind>(entry: DictionaryEntry, kind: K): entry is EntryOf<K> => entry.kind === kind;

/** Finds the entries of a dictionary by name, in any letter case, or by ID. */
export class Catalog {
  readonly #byName = new Map<string, DictionaryEntry>();
  readonly #byId = new Map<number, DictionaryEntry>();

  constructor(dictionary: Dictionary = []) {
    for (const entry of dictionary) this.add(entry);
  }

  /** Everything, in the order of declaration. */
  get entries(): Dictionary {
    return [...this.#byName.values()];
  }

  /** Adds an entry. Throws if its name or ID is taken. */
  add(entry: DictionaryEntry): void {
    if (this.#byName.has(entry.name.toLowerCase())) throw new TypeError(`${entry.name} is declared twice`);
    const rival = this.#byId.get(entry.id);
    if (rival) throw new TypeError(`${entry.name} has the same ID as ${rival.name}: give it another \`id\``);
    this.#byName.set(entry.name.toLowerCase(), entry);
    this.#byId.set(entry.id, entry);
  }

  /** The entry with this name or ID, if any. */
  lookUp(key: string | number): DictionaryEntry | undefined {
    if (typeof key !== 'string') return this.#byId.get(key);
    const name = key.toLowerCase();
    return this.#byName.get(name) ?? this.#byName.get(spelledOut(name));
  }

  /** The entry of this kind with this name or ID. Refuses any other, and suggests the nearest name. */
  find<K extends Kind>(kind: K, key: string | number): EntryOf<K> {
    const entry = this.lookUp(key);
    if (entry && isKind(entry, kind)) return entry;
    if (entry) throw new NackError('unknown-name', `${entry.name} is ${USES[entry.kind]}`);
    if (typeof key !== 'string') throw new NackError('unknown-name', `no ${kind} has ID ${key}`);
    const nearest = this.#nearest(kind, key);
    const hint = nearest === undefined ? '' : `; did you mean ${nearest}?`;
    throw new NackError('unknown-name', `no ${kind} is named ${key.slice(0, 200)}${hint}`);
  }

  #nearest(kind: Kind, typo: string): string | undefined {
    const names = this.entries.filter((entry) => entry.kind === kind).map((entry) => entry.name);
    // People often leave off the front of a name.
    const partCount = typo.split('.').length;
    const tails = names.map((name) => name.split('.').slice(-partCount).join('.'));
    const tail = nearestName(typo, tails);
    return tail === undefined ? nearestName(typo, names) : names[tails.indexOf(tail)];
  }
}

/** One row in detail. An invalid row has no value at all. */
export type RowReading =
  | {
      row: number;
      valid: true;
      raw: RawValue;
      /** The engineering value: `raw` itself where there is no conversion. */
      value: RawValue;
      unit?: string;
      /** The name that the enumeration gives `raw`. */
      label?: string;
    }
  | { row: number; valid: false; cause: string };

/** The conversion of one row, if it has one. */
export function conversionOf(info: ParameterInfo, row: number): Conversion | undefined {
  const { conversion } = info;
  return conversion === undefined || 'scale' in conversion ? conversion : conversion[row - info.rows[0]];
}

/** A raw value with its engineering value, unit and label. */
export function describeRow(info: ParameterInfo, row: number, raw: RawValue): RowReading {
  const conversion = conversionOf(info, row);
  const value =
    conversion && typeof raw === 'number' ? raw * conversion.scale + (conversion.offset ?? 0) : raw;
  const reading: RowReading = { row, valid: true, raw, value };
  if (info.unit !== undefined) reading.unit = info.unit;
  const label = info.enumeration && Object.entries(info.enumeration).find(([, each]) => each === raw)?.[0];
  if (label !== undefined) reading.label = label;
  return reading;
}

/** `name` for a parameter of one row, and `name[row]` for any other. */
export function rowTitle(info: ParameterInfo, row: number): string {
  return info.rows[0] === info.rows[1] ? info.name : `${info.name}[${row}]`;
}
