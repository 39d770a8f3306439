import * as z from 'zod';
import type { Clock } from '../../protos/clock';
import type { I2CBus } from '../../protos/i2c-bus';
import type { DeviceKind } from '../../protos/kinds';
import type { Logger } from '../../protos/logger';
import type { Gpio } from '../../protos/pin';
import { expected, fields, implementing, parseOptions, type Problem, whole } from './schema';
import type { Signature } from './signature';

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
  /** Where it can be, the usual address first. Empty for a device that is not on I2C. */
  addresses: readonly number[];
  /** Every chip on I2C has one. */
  signature?: Signature;
  settings: Shape;
  /** Finds a mistake that lies between settings which are each right. */
  conflict?: (settings: never) => Problem | undefined;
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

/** @internal */
export const gpioSchema = (): z.ZodType<Gpio> => implementing('a Gpio', 'openOutput');

/**
 * A chip's settings, with the keys in `others`.
 * @internal
 */
export function chipSchema<Shape extends z.ZodRawShape>(
  chip: Chip,
  others: Shape,
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  return fields({ ...others, ...chip.settings }).superRefine((settings, context) => {
    const problem = chip.conflict?.(settings as never);
    if (problem) context.addIssue({ code: 'custom', path: [...problem.path], message: problem.message });
  });
}

/**
 * The keys that place a chip on I2C, apart from its bus.
 * @internal
 */
export const addressShape = ({ addresses: [usual] }: Chip): { address: z.ZodType<number> } => ({
  address: usual === undefined ? addressSchema() : addressSchema().default(usual),
});

/**
 * Checks a manager's options, and fills in the defaults. `connection` has the keys that lead to its hardware.
 * @internal
 */
export function parseChipOptions<C extends Chip, Shape extends z.ZodRawShape>(
  owner: string,
  chip: C,
  options: unknown,
  connection: Shape,
): Settings<C> & z.output<z.ZodObject<Shape>> & DeviceOptions & { name: string } {
  const parsed = parseOptions(owner, chipSchema(chip, { ...connection, ...deviceOptionsShape }), options);
  return { name: chip.name, ...parsed } as ReturnType<typeof parseChipOptions<C, Shape>>;
}

/** @internal */
export function parseI2COptions<C extends Chip>(
  chip: C,
  options: unknown,
): Settings<C> & I2CDeviceOptions & { name: string; address: number } {
  const owner = `${chip.name.toUpperCase()}Manager`;
  return parseChipOptions(owner, chip, options, { bus: busSchema(), ...addressShape(chip) }) as ReturnType<
    typeof parseI2COptions<C>
  >;
}

/** @internal */
export function parsePinOptions<C extends Chip>(
  owner: string,
  chip: C,
  options: unknown,
): Settings<C> & DeviceOptions & { name: string; pins: Gpio } {
  return parseChipOptions(owner, chip, options, { pins: gpioSchema() }) as ReturnType<
    typeof parsePinOptions<C>
  >;
}
