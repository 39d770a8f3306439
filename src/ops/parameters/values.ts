/** How a value is stored and sent. A `flag` is one byte, 0 or 1. Numbers are big-endian. */
export type ValueType =
  'flag' | 'uint8' | 'uint16' | 'uint32' | 'int8' | 'int16' | 'int32' | 'float32' | 'float64' | 'bytes';

/** A value as the craft holds it: a count, 0 or 1 for a flag, or a packed row. */
export type RawValue = number | Uint8Array;

/** The raw value of one type. */
export type RawOf<T extends ValueType> = T extends 'bytes' ? Uint8Array : number;

/** First and last, both included. */
export type Span = readonly [first: number, last: number];

/** What one value may be. */
export interface ValueSpec<T extends ValueType = ValueType> {
  /** How it is stored and sent. */
  type: T;
  /** The size of a `bytes` value. */
  length?: number;
  /** The raw values that a command may carry. Default: those of `enumeration`, or else all of the type's. */
  range?: Span;
  /** Names for raw values, such as `{ Standby: 0 }`. */
  enumeration?: Readonly<Record<string, number>>;
  /** Operators write it in hex, as with masks and mode words. */
  hex?: boolean;
  /** The unit of the engineering value. */
  unit?: string;
}

interface NumberFormat {
  size: number;
  limits: Span;
  read: (view: DataView, at: number) => number;
  write: (view: DataView, at: number, value: number) => void;
}

type Accessor = 'Uint8' | 'Uint16' | 'Uint32' | 'Int8' | 'Int16' | 'Int32' | 'Float32' | 'Float64';

function numberFormat(accessor: Accessor, size: number, limits: Span): NumberFormat {
  const [getter, setter] = [`get${accessor}`, `set${accessor}`] as const;
  return {
    size,
    limits,
    read: (view, at) => view[getter](at),
    write: (view, at, value) => view[setter](at, value),
  };
}

const FLOAT32_MAX = (2 - 2 ** -23) * 2 ** 127;

const FORMATS: Readonly<Record<Exclude<ValueType, 'bytes'>, NumberFormat>> = {
  flag: numberFormat('Uint8', 1, [0, 1]),
  uint8: numberFormat('Uint8', 1, [0, 0xff]),
  uint16: numberFormat('Uint16', 2, [0, 0xffff]),
  uint32: numberFormat('Uint32', 4, [0, 0xffffffff]),
  int8: numberFormat('Int8', 1, [-0x80, 0x7f]),
  int16: numberFormat('Int16', 2, [-0x8000, 0x7fff]),
  int32: numberFormat('Int32', 4, [-0x80000000, 0x7fffffff]),
  float32: numberFormat('Float32', 4, [-FLOAT32_MAX, FLOAT32_MAX]),
  float64: numberFormat('Float64', 8, [-Number.MAX_VALUE, Number.MAX_VALUE]),
};

/** Whether `type` is one that we know. */
export function isValueType(type: unknown): type is ValueType {
  return type === 'bytes' || (typeof type === 'string' && Object.hasOwn(FORMATS, type));
}

/** Whether the type holds fractions. */
export function isFloat(type: ValueType): boolean {
  return type === 'float32' || type === 'float64';
}

/** Whether `value` is a byte array. A `Buffer` can fail `instanceof` under jest. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === 'Uint8Array';
}

/** The bytes that one value takes. */
export function sizeOf(spec: ValueSpec): number {
  return spec.type === 'bytes' ? (spec.length ?? 0) : FORMATS[spec.type].size;
}

/** A view of exactly these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Writes a value that is known to fit. */
export function writeValue(spec: ValueSpec, view: DataView, at: number, value: RawValue): void {
  if (typeof value !== 'number') new Uint8Array(view.buffer, view.byteOffset + at, value.length).set(value);
  else if (spec.type !== 'bytes') FORMATS[spec.type].write(view, at, value);
}

/** Reads a value. Bytes are copied. */
export function readValue(spec: ValueSpec, view: DataView, at: number): RawValue {
  if (spec.type !== 'bytes') return FORMATS[spec.type].read(view, at);
  return new Uint8Array(view.buffer, view.byteOffset + at, sizeOf(spec)).slice();
}

/** A checked value as it would come off the wire: rounded to its type, and sharing no memory. */
export function normalised(spec: ValueSpec, value: RawValue): RawValue {
  if (typeof value !== 'number') return new Uint8Array(value);
  return spec.type === 'float32' ? Math.fround(value) : value + 0;
}

/** A value as operators write it: upper-case hex of full width for bytes and `hex` values, or else decimal. */
export function formatRaw(spec: ValueSpec, value: RawValue): string {
  if (typeof value !== 'number') return Buffer.from(value).toString('hex').toUpperCase();
  if (!spec.hex || value < 0 || !Number.isSafeInteger(value)) return String(value);
  const digits = value.toString(16).toUpperCase();
  return digits.padStart(2 * sizeOf(spec), '0');
}

function shown(value: unknown): string {
  if (isBytes(value)) return `${value.length} bytes`;
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 40))}`;
  return Array.isArray(value) ? 'a list' : String(value);
}

/** Why the type cannot hold `value`, if it cannot. */
export function typeProblem(spec: ValueSpec, value: unknown, range?: Span): string | undefined {
  if (spec.type === 'bytes') {
    if (isBytes(value) && value.length === spec.length) return undefined;
    return `expected ${sizeOf(spec)} bytes, got ${shown(value)}`;
  }
  const [low, high] = range ?? FORMATS[spec.type].limits;
  const fractionsFit = isFloat(spec.type);
  if (typeof value === 'number' && value >= low && value <= high && (fractionsFit || Number.isInteger(value)))
    return undefined;
  return `expected a ${fractionsFit ? '' : 'whole '}number from ${low} to ${high}, got ${shown(value)}`;
}

/** Why a command may not carry `value`, if it may not. */
export function valueProblem(spec: ValueSpec, value: unknown): string | undefined {
  if (spec.range || !spec.enumeration) return typeProblem(spec, value, spec.range);
  const choices = Object.entries(spec.enumeration);
  if (choices.some(([, raw]) => raw === value)) return undefined;
  const list = choices.map(([label, raw]) => `${formatRaw(spec, raw)} (${label})`).join(', ');
  return `expected one of ${list}, got ${typeof value === 'number' ? formatRaw(spec, value) : shown(value)}`;
}
