// Reads what operators type.
import { type Command, InvalidArgumentError } from 'commander';
import { nearestName } from '../../nearest-name';
import type { RawValue, Span, ValueSpec } from '../../ops/parameters';
import { isFloat, sizeOf } from '../../ops/parameters/values';
import { numberBetween, UsageError } from '../usage';

const FLAG_WORDS = { off: 0, on: 1, false: 0, true: 1 };

/** How values are written, for a command's help. */
export const VALUE_HELP = `
Values are raw counts: decimal (-50), 0x or 0b (0x39), or an enumeration's name (Detumble).
Bare hex is read as in the EIRSAT-1 manual when it has the type's full width (5550AAA8, 00010000).
Packed rows are hex.`;

/** A commander parser for `3` or `0-5`. */
export function parseRows(text: string): Span {
  const [, first, last = first] = /^(\d+)(?:(?:-|\.\.|:)(\d+))?$/.exec(text.trim()) ?? [];
  if (Number(first) <= Number(last)) return [Number(first), Number(last)];
  throw new InvalidArgumentError('Expected a row such as 3, or a first and a last such as 0-5.');
}

/** Lets values such as `-8192,0,0` through, which commander would take for options. */
export function allowNegativeValues(command: Command): Command {
  // Commander would count an unknown option as one argument too many, and say only that.
  return command
    .allowUnknownOption()
    .allowExcessArguments()
    .hook('preAction', () => {
      const unknown = command.args.find((word) => /^-[^\d.]/.test(word));
      if (unknown !== undefined) command.error(`error: unknown option '${unknown}'`);
      const { args, registeredArguments: expected } = command;
      if (args.length > expected.length && !expected.at(-1)?.variadic)
        command.error(`error: too many arguments for '${command.name()}'`);
    });
}

function parseNumber(spec: ValueSpec, text: string): number | undefined {
  if (/^[+-]?0(x[\da-f]+|b[01]+)$/i.test(text) && !(text.length === 2 * sizeOf(spec) && /^0B/.test(text)))
    return (text.startsWith('-') ? -1 : 1) * Number(text.replace(/^[+-]/, ''));
  if (isFloat(spec.type))
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
  const isFullWidth = text.length === 2 * sizeOf(spec) && /^[\da-f]+$/i.test(text);
  // Nobody pads a decimal with zeros. Eight plain digits are hex only where the declaration says so.
  if (isFullWidth && (/^0|[a-f]/i.test(text) || (spec.hex && text.length === 8))) {
    const bytes = Buffer.from(text, 'hex');
    return spec.type.startsWith('int') ? bytes.readIntBE(0, bytes.length) : bytes.readUIntBE(0, bytes.length);
  }
  return /^[+-]?(0|[1-9]\d*)$/.test(text) ? Number(text) : undefined;
}

/** One value of this kind. Its range is left for the craft's own checks. */
export function parseValue(spec: ValueSpec, text: string): RawValue {
  if (spec.type === 'bytes') {
    const digits = text.replace(/^0x|\s/gi, '');
    if (/^([\da-f]{2})+$/i.test(digits)) return new Uint8Array(Buffer.from(digits, 'hex'));
    throw new UsageError(`expected ${sizeOf(spec)} bytes as pairs of hex digits, got ${text}`);
  }
  const words = Object.entries({ ...(spec.type === 'flag' ? FLAG_WORDS : {}), ...spec.enumeration });
  const squeezed = (word: string): string => word.replace(/\s/g, '').toLowerCase();
  const value = words.find(([word]) => squeezed(word) === squeezed(text))?.[1] ?? parseNumber(spec, text);
  if (value !== undefined) return value;
  const nearest = nearestName(text, Object.keys(spec.enumeration ?? {}));
  const forms = isFloat(spec.type)
    ? 'a number'
    : `a whole decimal, hex after 0x, or ${2 * sizeOf(spec)} hex digits`;
  const names = words.length > 0 ? `, or one of ${words.map(([word]) => word).join(', ')}` : '';
  throw new UsageError(
    `cannot read "${text}": ${nearest ? `did you mean ${nearest}?` : `expected ${forms}${names}`}`,
  );
}

/** Values given as separate words, or with commas as in `[0,0,0]`. */
export function parseValues(spec: ValueSpec, words: readonly string[]): RawValue[] {
  const list = words.join(',').replace(/^\[|\]$/g, '');
  return list.split(/\s*,[\s,]*/).map((text) => parseValue(spec, text.trim()));
}

/** A commander parser for a storage channel, or any other index of a block. */
export const parseIndex = numberBetween(0, 65_535, { whole: true });
