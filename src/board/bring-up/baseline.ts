import * as z from 'zod';
import { type Axis, axisSchema } from '../../../managers/core/axes';
import { expected, fields, vector } from '../../../managers/core/schema';
import type { Vec3 } from '../../../protos/reading';
import { decodeText, readUserFile } from '../../text-file';
import { writeUserFile } from '../../write-user-file';

/** What each coil did to one magnetometer, on a day when the board was known to be right. */
export interface Baseline {
  version: 1;
  magnetometer: string;
  /** The magnetometer's settings that decide its frame. Fields in another frame cannot be compared. */
  frame: string;
  /** Each coil's `axis` in the board file, and the field that it adds at full positive level. */
  coils: Record<string, { axis: Axis; fieldUt: Vec3 }>;
}

const MAX_FILE_BYTES = 2 ** 18;

const baselineSchema = fields({
  version: z.literal(1, expected('1, the only version that this release reads')),
  magnetometer: z.string(expected('a device’s name')),
  frame: z.string(expected('text')),
  coils: z.record(
    z.string(),
    fields({
      axis: axisSchema(),
      fieldUt: vector().refine((field) => Math.hypot(...field) > 0, 'expected a field that is not zero'),
    }),
    expected('each coil under its name'),
  ),
});

/** Reads a baseline of up to 256 KiB. Errors name the file and the key. */
export async function loadBaseline(path: string): Promise<Baseline> {
  const text = decodeText(await readUserFile(path, MAX_FILE_BYTES));
  const refusal = `${path}: not a baseline from \`flatsat check --save-baseline\``;
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new Error(`${refusal}: it is not valid JSON.`, { cause: error });
  }
  const result = baselineSchema.safeParse(parsed);
  if (result.success) return result.data;
  const [first] = result.error.issues;
  throw new Error([refusal, first?.path.join('.'), first?.message].filter(Boolean).join(': '));
}

/** Replaces the file in one step, so that a crash or a full disk leaves the old one whole. */
export function saveBaseline(path: string, baseline: Baseline): Promise<void> {
  return writeUserFile(path, `${JSON.stringify(baseline, null, 2)}\n`);
}
