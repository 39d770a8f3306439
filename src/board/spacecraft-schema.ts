import * as z from 'zod';
import { between, expected, fields, isRecord, triple, vector } from '../../managers/core/schema';
import type { Orbit } from '../../protos/orbit';
import type { Mat3 } from '../../protos/reading';
import { determinant, diagonal, transpose } from '../math/matrix';
import { distance } from '../math/vector';

// Far above any CubeSat's, and below the same figure written in g·cm² or kg·mm².
const LARGEST_INERTIA = 100;

function isPhysical(j: Mat3): boolean {
  const [a, b, c] = transpose(j);
  const asymmetry = distance(a, j[0]) + distance(b, j[1]) + distance(c, j[2]);
  const isPositiveDefinite = a[0] > 0 && a[0] * b[1] > a[1] * b[0] && determinant(j) > 0;
  return isPositiveDefinite && asymmetry <= 1e-3 * a[0] && Math.max(a[0], b[1], c[2]) <= LARGEST_INERTIA;
}

/** No moment of a real body exceeds the other two together. The margin is for estimates that are 20 % out. */
function isPossibleShape(j: Mat3): boolean {
  const largest = Math.max(j[0][0], j[1][1], j[2][2]);
  return !isPhysical(j) || largest <= 1.6 * (j[0][0] + j[1][1] + j[2][2] - largest);
}

const inertia = z
  .union(
    [vector().transform(diagonal), triple(vector(), 'rows')],
    expected('three numbers, or three rows of three, in kg·m²'),
  )
  .refine(isPhysical, `expected positive moments under ${LARGEST_INERTIA} kg·m², in a symmetric matrix`)
  .refine(
    isPossibleShape,
    'expected no moment above the sum of the other two; check for a slipped decimal point',
  );

function tleLine(number: 1 | 2, columns: RegExp): z.ZodString {
  const message = expected(`line ${number} of a TLE, with its 69 columns and spaces as published`);
  return z.string(message).regex(columns, message);
}

/** Takes a list or a block of text, with or without the title line. */
function lastTwoLines(input: unknown): unknown {
  const lines: unknown = typeof input === 'string' ? input.trim().split(/\r?\n/) : input;
  if (!Array.isArray(lines) || lines.length > 3) return lines;
  return lines.slice(-2).map((line: unknown) => (typeof line === 'string' ? line.trim() : line));
}

const tleOrbit = fields({
  tle: z.preprocess(
    lastTwoLines,
    z.tuple(
      [
        tleLine(1, /^1 .{16}\d\d[\d ]{3}\.\d{8} .{36}$/),
        tleLine(2, /^2 .{6}([\d ]{3}\.\d{4} ){2}\d{7} ([\d ]{3}\.\d{4} ){2}[\d ]\d\.\d{8}.{6}$/),
      ],
      expected('the two lines of a TLE'),
    ),
  ),
});

const circularOrbit = fields({
  altitudeKm: between(120, 2000, 'km'),
  inclinationDeg: between(0, 180, 'degrees'),
});

// A union would hide which key is wrong, so the form is chosen first.
const orbit = z.unknown().transform((input, context): Orbit => {
  const hasTle = isRecord(input) && Object.keys(input).some((key) => key.toLowerCase() === 'tle');
  const result = (hasTle ? tleOrbit : circularOrbit).safeParse(input);
  for (const { path, message } of result.error?.issues ?? [])
    context.addIssue({ code: 'custom', path, message });
  return result.data ?? z.NEVER;
});

export const spacecraftSchema = fields({ inertia: inertia.optional(), orbit: orbit.optional() });
