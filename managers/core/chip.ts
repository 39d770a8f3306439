import * as z from 'zod';
import type { Clock } from '../../protos/clock';
import type { I2CBus } from '../../protos/i2c-bus';
import type { DeviceKind } from '../../protos/kinds';
import type { Logger } from '../../protos/logger';
import { expected, fields, implementing, parseOptions, whole } from './schema';

/** What every manager accepts. */
export interface DeviceOptions {
  /** For logs and errors. Default: the chip's name. */
  name?: string;
  /** Default: real time. */
  clock?: Clock;
  /** Default: silence. */
  logger?: Logger;
}

/** What every manager of an I2C chip accepts. */
export interface I2CDeviceOptions extends DeviceOptions {
  /** The bus or mux channel that the chip is on. */
  bus: I2CBus;
  /** The 7-bit address. Default: the chip's usual one. */
  address?: number;
}

/**
 * What a manager declares about its chip, as its static `chip`. Its options and its board-file entry are both
 * checked against this.
 * @internal
 */
export interface Chip<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** In lower case, as in board files. */
  name: string;
  kind: DeviceKind;
  /** Where it can be, the usual address first. */
  addresses: readonly [number, ...number[]];
  settings: Shape;
}

/** @internal */
export type Settings<C extends Chip> = z.output<z.ZodObject<C['settings']>>;

/** @internal */
export const addressSchema = (): z.ZodType<number> =>
  whole(0x08, 0x77, 'a 7-bit address from 0x08 to 0x77 (halve a datasheet’s 8-bit one)');

/** @internal */
export const clockSchema = (): z.ZodType<Clock> => implementing('a Clock', 'now', 'sleep');

/** @internal */
export const busSchema = (): z.ZodType<I2CBus> => implementing('an I2CBus', 'transfer');

/** @internal */
export const deviceOptionsShape = {
  name: z.string(expected('text')).optional(),
  clock: clockSchema().optional(),
  logger: implementing<Logger>('a logger', 'warn').optional(),
};

/**
 * Checks an I2C manager's options, and fills in the defaults.
 * @internal
 */
export function parseI2COptions<C extends Chip>(
  chip: C,
  options: unknown,
): Settings<C> & I2CDeviceOptions & { name: string; address: number } {
  const schema = fields({
    bus: busSchema(),
    address: addressSchema().default(chip.addresses[0]),
    ...deviceOptionsShape,
    ...chip.settings,
  });
  const parsed = parseOptions(`${chip.name.toUpperCase()}Manager`, schema, options);
  return { name: chip.name, ...parsed } as ReturnType<typeof parseI2COptions<C>>;
}
