import type { ValueSpec } from './parameters';

const TEXT_UNIT = 'UTF-8';

/** Declares a value that holds text, padded with zeros. */
export const textSpec = (length: number): ValueSpec<'bytes'> => ({ type: 'bytes', length, unit: TEXT_UNIT });

/** Whether a value was declared with `textSpec`. */
export const isText = (spec: ValueSpec): boolean => spec.type === 'bytes' && spec.unit === TEXT_UNIT;

/** Packs as many whole characters as fit. */
export function packText(text: string, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  new TextEncoder().encodeInto(text, bytes);
  return bytes;
}

/** Undoes `packText`. */
export const unpackText = (bytes: Uint8Array): string =>
  new TextDecoder().decode(bytes).replace(/\0[^]*/, '');
