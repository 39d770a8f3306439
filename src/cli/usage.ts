import { InvalidArgumentError } from 'commander';

/** A mistake on the command line: exit code 2. Any other error gives 1. */
export class UsageError extends Error {}

/** A commander parser for a number within limits. Hex such as 0x6b is accepted. */
export function numberBetween(low: number, high: number, { whole = false } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= low && value <= high && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Expected a ${whole ? 'whole ' : ''}number from ${low} to ${high}.`);
  };
}

/** The examples that end a command's help. */
export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
