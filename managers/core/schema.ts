import * as z from 'zod';

/** One mistake in options or a board file. */
export interface Problem {
  path: readonly PropertyKey[];
  message: string;
}

export function show(value: unknown): string {
  if (value === undefined || value === null) return 'nothing';
  if (typeof value === 'number') return String(value);
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === 'boolean'
    ? String(value)
    : `a${typeof value === 'object' ? 'n' : ''} ${typeof value}`;
}

/** Gives a schema one message for every way of missing it. */
export const expected = (what: string): { error: (issue: { input?: unknown }) => string } => ({
  error: ({ input }) => `expected ${what}, got ${show(input)}`,
});

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** An object with these keys, in any letter case, and no others. A key left empty counts as absent. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  const tidy = (input: unknown, context: z.RefinementCtx): unknown => {
    if (!isRecord(input)) return input;
    const tidied: Record<string, unknown> = {};
    for (const [written, value] of Object.entries(input)) {
      const key = keys.find((candidate) => candidate.toLowerCase() === written.toLowerCase());
      if (key === undefined || key in tidied) {
        const message = key ? `given twice` : `unknown key; expected one of ${keys.join(', ')}`;
        context.addIssue({ code: 'custom', path: [written], message });
      } else if (value !== null && value !== undefined) tidied[key] = value;
    }
    return tidied;
  };
  return z.preprocess(tidy, z.object(shape, expected(`an object with the keys ${keys.join(', ')}`)));
}

/** One of a few numbers or lower-case words. Words match in any letter case. */
export function oneOf<const Value extends string | number>(values: readonly Value[]): z.ZodType<Value> {
  const lower = (input: unknown): unknown => (typeof input === 'string' ? input.trim().toLowerCase() : input);
  return z.preprocess(lower, z.literal(values, expected(`one of ${values.join(', ')}`)));
}

/** A number from `low` to `high`. `unit` completes the message. */
export function between(low: number, high: number, unit = ''): z.ZodNumber {
  const message = expected(`a number from ${low} to ${high} ${unit}`.trim());
  return z.number(message).min(low, message).max(high, message);
}

/** A whole number from `low` to `high`. JSON has no hex, so "0x6b" is read too. */
export function whole(
  low: number,
  high: number,
  what = `a whole number from ${low} to ${high}`,
): z.ZodType<number> {
  const fromHex = (input: unknown): unknown =>
    typeof input === 'string' && /^0x[\da-f]+$/i.test(input) ? Number(input) : input;
  const message = expected(what);
  return z.preprocess(fromHex, z.int(message).min(low, message).max(high, message));
}

export const flag = (): z.ZodBoolean => z.boolean(expected('true or false'));

export function triple<T>(item: z.ZodType<T>, what: string): z.ZodType<readonly [T, T, T]> {
  return z.tuple([item, item, item], expected(`a list of three ${what}`));
}

export const vector = (): z.ZodType<readonly [number, number, number]> =>
  triple(z.number(expected('a number')), 'numbers');

/** Parses a program's options. A mistake throws a TypeError that names the option. */
export function parseOptions<T>(owner: string, schema: z.ZodType<T>, options: unknown): T {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${path.length > 0 ? `option ${path.join('.')}` : 'options'}: ${message}`,
  );
  throw new TypeError(`${owner}: ${problems.join('; ')}`);
}

/** An object of the user's that has these methods. */
export function implementing<T>(what: string, ...methods: string[]): z.ZodType<T> {
  return z.custom<T>(
    (value) => isRecord(value) && methods.every((method) => typeof value[method] === 'function'),
    expected(`${what} with ${methods.map((method) => `${method}()`).join(' and ')}`),
  );
}
