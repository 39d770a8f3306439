import type { Conversion, Severity } from './dictionary';
import type { RawOf, Span, ValueSpec, ValueType } from './values';

/** Stands in for a value that is not known. */
export interface Invalid {
  /** Why there is no value, such as `imu has failed`. */
  readonly invalid: string;
}

/** Marks a row as having no value, for the given reason. */
export function invalid(cause: string): Invalid {
  return { invalid: cause };
}

/** Whether a sampled row has no value. */
export function isInvalid(sample: unknown): sample is Invalid {
  return typeof sample === 'object' && sample !== null && 'invalid' in sample;
}

/** What every declaration has. */
export interface Declaration {
  /** What it is for, as the dictionary and the help show it. */
  description: string;
  /** 1 to 65535. Default: a hash of the full name, which no other declaration can shift. */
  id?: number;
}

/** Declares a parameter. It is stored for you unless it has `get` or `measure`. */
export interface ParameterDeclaration<T extends ValueType = ValueType> extends Declaration, ValueSpec<T> {
  /** A count of rows from 0, or the first and last row. Default: one for each of `rowNames`, or else 1. */
  rows?: number | Span;
  /** A name for each row, such as `['x', 'y', 'z']`. */
  rowNames?: readonly string[];
  /** One conversion for all rows, or one for each. */
  conversion?: Conversion | readonly Conversion[];
  /** The value at boot of all rows, or of each. Default: zero. */
  default?: RawOf<T> | readonly RawOf<T>[];
  /** Refuses a Set of any row, or of those listed. With `get` or `measure` and no `set`, it is implied. */
  readOnly?: boolean | readonly number[];
  /** Gives a row's raw value at once, with no I/O. One that does not fit the type makes the row invalid. */
  get?: (row: number) => RawOf<T> | Invalid;
  /** Like `get`, but gives the engineering value, which is converted and rounded to counts. */
  measure?: (row: number) => number | Invalid;
  /**
   * Carries out a Set whose rows and values have passed the declared checks. To refuse, throw (a `NackError`
   * chooses the code) before changing anything. A stored parameter takes the values once this has returned.
   */
  set?: (values: RawOf<T>[], firstRow: number) => void | Promise<void>;
}

/** A component's own hold on one of its parameters. `row` defaults to the first. */
export interface Parameter<V> {
  /** The present value of a row. Throws if it is invalid. */
  get(row?: number): V;
  /** The present values of all rows. Throws if any is invalid. */
  all(): V[];
  /** Changes a stored row from on board, even a read-only one, without calling `set`. */
  store(value: V | Invalid, row?: number): void;
}

/** Declares an action. */
export interface ActionDeclaration<T extends ValueType = ValueType> extends Declaration {
  /** Its argument, if it takes one. */
  argument?: ValueSpec<T>;
  /** False if the link is to send no acknowledgement, as with a reset. Default true. */
  acknowledged?: boolean;
  /** Does it. To refuse, throw (a `NackError` chooses the code) before changing anything. */
  run: (argument: RawOf<T>) => void | Promise<void>;
}

/** Declares a block parameter. The index and the rows are checked before any of these is called. */
export interface BlockDeclaration extends Declaration {
  /** The first and last index. */
  indices: Span;
  /** The number of rows at an index. */
  query: (index: number) => number | Promise<number>;
  /** The given rows end to end, or all of them. */
  read: (index: number, rows: Span | undefined) => Uint8Array | Promise<Uint8Array>;
  /** Replaces everything at an index, all or nothing. Without it the block is read-only. */
  write?: (index: number, bytes: Uint8Array) => void | Promise<void>;
}

/** Declares an event. */
export interface EventDeclaration extends Declaration {
  /** How much it matters. */
  severity: Severity;
}

/** Raises a declared event. `info` is an unsigned 32-bit detail, such as a row or a channel. */
export type RaiseEvent = (text: string, info?: number) => void;

/** Declares the members of one component. A mistake in a declaration throws at once. */
export interface Component {
  /** Declares a parameter. */
  parameter<T extends ValueType>(name: string, declaration: ParameterDeclaration<T>): Parameter<RawOf<T>>;
  /** Declares an action. */
  action<T extends ValueType>(name: string, declaration: ActionDeclaration<T>): void;
  /** Declares a block parameter. */
  block(name: string, declaration: BlockDeclaration): void;
  /** Declares an event, and gives the function that raises it. */
  event(name: string, declaration: EventDeclaration): RaiseEvent;
}
