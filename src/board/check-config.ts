import * as z from 'zod';
import { addressShape, chipSchemas } from '../../managers/core/chip';
import {
  between,
  expected,
  fields,
  flag,
  isRecord,
  oneOf,
  type Problem,
  show,
  whole,
} from '../../managers/core/schema';
import { nearestName } from '../nearest-name';
import { MANAGER_CLASSES } from './chip-table';
import { BoardConfigError, type CheckedConfig, type DeviceConfig } from './config';
import { powerSchema } from './power-health';
import { spacecraftSchema } from './spacecraft-schema';
import { wiringProblems } from './wiring';

const MAX_ENTRIES = 256;
const MAX_PROBLEMS_SHOWN = 20;

export const detumbleShape = {
  law: oneOf(['auto', 'bang-bang', 'bdot', 'bdot-rate']).default('auto'),
  onImuFailure: oneOf(['standby', 'bdot']).default('standby'),
  targetRateDegPerS: between(0.01, 100, '°/s').default(0.5),
  maxDuty: between(0.01, 1).default(1),
};

const entrySchemaOf = chipSchemas((chip) => ({
  chip: oneOf([chip.name]),
  ...(chip.addresses.length > 0 && { bus: z.coerce.string().default(''), ...addressShape(chip) }),
  critical: flag().default(false),
  poweredBy: z.coerce.string().optional(),
}));

function deviceSchemaFor(input: unknown): z.ZodType<DeviceConfig> {
  const names = MANAGER_CLASSES.map(({ chip }) => chip.name);
  if (!isRecord(input)) return z.never(expected('a device, such as { chip: lis2mdl, bus: main }'));
  const written = Object.entries(input).find(([key]) => key.toLowerCase() === 'chip')?.[1];
  const name = typeof written === 'string' ? written.trim().toLowerCase() : '';
  const chip = MANAGER_CLASSES.find((candidate) => candidate.chip.name === name)?.chip;
  if (!chip) {
    const guess = nearestName(name, names);
    const message = `expected one of ${names.join(', ')}, got ${show(written)}`;
    return z.custom<DeviceConfig>(() => false, {
      path: ['chip'],
      error: guess ? `${message}. Did you mean ${guess}?` : message,
    });
  }
  return entrySchemaOf(chip) as z.ZodType<DeviceConfig>;
}

/** Entries under names of the user's choosing. */
function named<T>(what: string, schemaFor: (entry: unknown) => z.ZodType<T>): z.ZodType<Record<string, T>> {
  return z.unknown().transform((input, context) => {
    const report = (path: PropertyKey[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    if (!isRecord(input) || Object.keys(input).length > MAX_ENTRIES) {
      report([], `expected up to ${MAX_ENTRIES} ${what}, each under its name, got ${show(input)}`);
      return z.NEVER;
    }
    const entries = Object.entries(input).map(([name, entry]): [string, T] => {
      if (!/^\P{Cc}{1,80}$/u.test(name) || name === '__proto__')
        report([name], 'expected a name of 1 to 80 printable characters');
      const result = schemaFor(entry).safeParse(entry);
      for (const { path, message } of result.error?.issues ?? []) report([name, ...path], message);
      return [name, result.data ?? z.NEVER];
    });
    return Object.fromEntries(entries);
  });
}

const boardSchema = z.preprocess(
  // An empty `detumble:` asks for the defaults, whereas any other empty key counts as absent.
  (input) => (isRecord(input) && input.detumble === null ? { ...input, detumble: {} } : input),
  fields({
    version: z.literal(1, expected('1, the only version that this release reads')).optional(),
    name: z.union([z.string(), z.number().transform(String)], expected('text')).default('board'),
    buses: named('buses', () =>
      fields({ i2c: whole(0, 1023, 'a bus number, such as 1 for /dev/i2c-1') }),
    ).default(() => ({})),
    devices: named('devices', deviceSchemaFor),
    gpioChip: z.string(expected('a label from /sys/class/gpio/gpiochip*/label')).optional(),
    power: powerSchema.optional(),
    spacecraft: spacecraftSchema.optional(),
    detumble: fields(detumbleShape).optional(),
  }),
);

/** Checks a parsed board file and fills in its defaults. `locate` says where in the file a key is. */
export function checkBoardConfig(
  input: unknown,
  locate: (path: Problem['path']) => string = () => 'board',
): CheckedConfig {
  const result = boardSchema.safeParse(input);
  const problems = result.success ? wiringProblems(result.data) : result.error.issues;
  if (result.success && problems.length === 0) return result.data;
  const lines = problems
    .slice(0, MAX_PROBLEMS_SHOWN)
    .map(({ path, message }) =>
      [locate(path), path.map(String).join('.'), message].filter(Boolean).join(': '),
    );
  throw new BoardConfigError(lines.join('\n'));
}
