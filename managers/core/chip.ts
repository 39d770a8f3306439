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

const addressSchema = (): z.ZodType<number> =>
  whole(0x08, 0x77, 'a 7-bit address from 0x08 to 0x77 (halve a datasheet’s 8-bit one)');

const clockSchema = (): z.ZodType<Clock> => implementing('a Clock', 'now', 'sleep');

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
 * Makes the function that gives a chip's schema: its settings, and the keys that `others` adds. Each is built once,
 * since building costs far more than checking.
 * @internal
 */
export function chipSchemas<Shape extends z.ZodRawShape>(
  others: (chip: Chip) => Shape,
): (chip: Chip) => z.ZodType<z.output<z.ZodObject<Shape>>> {
  const built = new Map<Chip, z.ZodType<z.output<z.ZodObject<Shape>>>>();
  return (chip) => {
    const schema =
      built.get(chip) ??
      fields({ ...others(chip), ...chip.settings }).superRefine((settings, context) => {
        const problem = chip.conflict?.(settings as never);
        if (problem) context.addIssue({ code: 'custom', path: [...problem.path], message: problem.message });
      });
    built.set(chip, schema);
    return schema;
  };
}

/**
 * The keys that place a chip on I2C, apart from its bus.
 * @internal
 */
export const addressShape = ({ addresses: [usual] }: Chip): { address: z.ZodType<number> } => ({
  address: usual === undefined ? addressSchema() : addressSchema().default(usual),
});

/** @internal */
export type Parsed<C extends Chip, Shape extends z.ZodRawShape> = Settings<C> &
  z.output<z.ZodObject<Shape>> &
  DeviceOptions & { name: string };

/**
 * Makes the function that checks a manager's options, and fills in the defaults. `connection` has the keys that
 * lead to its hardware.
 * @internal
 */
export function optionsParser<Shape extends z.ZodRawShape>(
  connection: (chip: Chip) => Shape,
): <C extends Chip>(chip: C, options: unknown, owner?: string) => Parsed<C, Shape> {
  const schemaOf = chipSchemas((chip) => ({ ...connection(chip), ...deviceOptionsShape }));
  return <C extends Chip>(chip: C, options: unknown, owner = `${chip.name.toUpperCase()}Manager`) =>
    ({ name: chip.name, ...parseOptions(owner, schemaOf(chip), options) }) as Parsed<C, Shape>;
}

/** @internal */
export const parseI2COptions = optionsParser((chip) => ({ bus: busSchema(), ...addressShape(chip) }));

/** @internal */
export const parsePinOptions = optionsParser(() => ({ pins: gpioSchema() }));
