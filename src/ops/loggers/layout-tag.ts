import { crc32 } from 'node:zlib';
import type { Layout } from '../parameters';
import { conversionOf } from '../parameters/dictionary';
import { MAX_LAYOUT_LENGTH } from '../storage';

/** What is left of a tag for the logger's own name for its rows. */
export const MAX_LAYOUT_NAME_LENGTH = MAX_LAYOUT_LENGTH - 9;

/**
 * The tag stored with a channel's rows: the layout's name and version, and a checksum of what its fields mean.
 * So rows are never decoded by another layout, even if someone changes one and forgets its version.
 */
export function layoutTag(name: string, layout: Layout): string {
  const meaning = layout.fields.map(({ parameter, row, title }) => {
    const { scale = 1, offset = 0 } = conversionOf(parameter, row) ?? {};
    return [title, parameter.type, parameter.length, parameter.unit, scale, offset];
  });
  return `${name}#${crc32(JSON.stringify(meaning)).toString(16).padStart(8, '0')}`;
}
