// Turns declarations into dictionary entries, and throws at a programmer's mistake.
import { isSpanWithin } from './checks';
import type { Declaration, ParameterDeclaration } from './declarations';
import type { Conversion, EntryInfo, ParameterInfo } from './dictionary';
import { isValueType, sizeOf, type Span, typeProblem, type ValueSpec } from './values';

/** The row numbers and block indices that the wire can carry. */
export const ROW_LIMITS: Span = [0, 0xffff];

// So that a Get or Set of all rows fits one space packet.
const MAX_PARAMETER_BYTES = 60_000;

/** Throws a `TypeError` that names the declaration, unless `condition` holds. */
export function demand(condition: boolean, name: string, problem: string): void {
  if (!condition) throw new TypeError(`${name}: ${problem}`);
}

/** FNV-1a of the lower-case name, folded onto 256 to 65535. Lower IDs are left for choosing by hand. */
function idOfName(name: string): number {
  let hash = 0x811c9dc5;
  for (const character of name.toLowerCase()) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return 0x100 + ((hash >>> 0) % 0xff00);
}

/** The name, ID and description of any declaration. */
export function describeEntry(name: string, { id = idOfName(name), description }: Declaration): EntryInfo {
  const isWellFormed = /^[A-Za-z]\w*(\.[A-Za-z]\w*)+$/.test(name) && name.length <= 200;
  demand(isWellFormed, name, 'a name is made of letters, digits and _, with dots between its parts');
  demand(isSpanWithin([id, id], [1, 0xffff]), name, `id must be from 1 to 65535, got ${id}`);
  demand(typeof description === 'string' && description !== '', name, 'description is missing');
  return { name, id, description };
}

function withoutUndefined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/** The part of a declaration that says what a value may be. */
export function describeValue(name: string, spec: ValueSpec): ValueSpec {
  const { type, length, range, enumeration, hex, unit } = spec;
  demand(isValueType(type), name, `unknown type ${type}`);
  const lengthFits =
    type === 'bytes' ? isSpanWithin([length, length], [1, MAX_PARAMETER_BYTES]) : length === undefined;
  demand(lengthFits, name, `type bytes, and no other, needs a length from 1 to ${MAX_PARAMETER_BYTES}`);
  for (const value of [...(range ?? []), ...Object.values(enumeration ?? {})]) {
    const problem = typeProblem(spec, value);
    demand(problem === undefined, name, `range or enumeration: ${problem ?? ''}`);
  }
  demand(!range || range[0] <= range[1], name, 'range must give the lower limit first');
  return withoutUndefined({ type, length, range, enumeration, hex, unit });
}

/** A parameter's entry in the dictionary. */
export function describeParameter(name: string, declaration: ParameterDeclaration): ParameterInfo {
  const { rowNames, conversion, readOnly, rows: rowsOrCount = rowNames?.length ?? 1 } = declaration;
  const spec = describeValue(name, declaration);
  const rows: Span = typeof rowsOrCount === 'number' ? [0, rowsOrCount - 1] : rowsOrCount;
  demand(isSpanWithin(rows, ROW_LIMITS), name, 'rows must be a count, or a first and last row, up to 65535');
  const rowCount = rows[1] - rows[0] + 1;
  const fitsPacket = rowCount * (sizeOf(spec) + 1) <= MAX_PARAMETER_BYTES;
  demand(fitsPacket, name, `all rows must fit ${MAX_PARAMETER_BYTES} bytes: use a block for more`);
  for (const [field, list] of Object.entries({ rowNames, conversion, default: declaration.default }))
    demand(!Array.isArray(list) || list.length === rowCount, name, `${field} must list ${rowCount} rows`);
  for (const { scale, offset = 0 } of ([] as Conversion[]).concat(conversion ?? []))
    demand(
      Number.isFinite(scale + offset) && scale !== 0,
      name,
      'conversion needs a finite scale other than 0',
    );
  demand(!(declaration.get && declaration.measure), name, 'give get or measure, not both');
  const isStored = !declaration.get && !declaration.measure;
  const writable = readOnly !== true && (isStored || declaration.set !== undefined);
  const initial = declaration.default ?? (isStored && writable ? 0 : undefined);
  return withoutUndefined({
    kind: 'parameter',
    ...describeEntry(name, declaration),
    ...spec,
    rows,
    rowNames,
    writable,
    readOnlyRows: typeof readOnly === 'object' ? readOnly : undefined,
    conversion,
    default: spec.type === 'bytes' ? undefined : (initial as ParameterInfo['default']),
  });
}
