import type { Vec3 } from '../../protos/reading';

export const hex = (value: number): string => `0x${value.toString(16).toUpperCase().padStart(2, '0')}`;

export const uint8 = (bytes: Uint8Array, offset: number): number => bytes[offset] ?? 0;

export const uint16LE = (bytes: Uint8Array, offset: number): number =>
  uint8(bytes, offset) | (uint8(bytes, offset + 1) << 8);

export const int16LE = (bytes: Uint8Array, offset: number): number => (uint16LE(bytes, offset) << 16) >> 16;

export const vectorLE = (bytes: Uint8Array, offset: number): Vec3 => [
  int16LE(bytes, offset),
  int16LE(bytes, offset + 2),
  int16LE(bytes, offset + 4),
];

/** The largest component, ignoring sign. */
export const peak = (v: Vec3): number => Math.max(Math.abs(v[0]), Math.abs(v[1]), Math.abs(v[2]));

/** Whether 16-bit counts are at the rail. ST's outputs stop a few counts short of 32767. */
export const isClipped = (counts: Vec3): boolean => peak(counts) >= 32700;
