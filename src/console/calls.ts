import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { DictionaryEntry, ParameterInfo, RawValue, RowReading, ValueSpec } from '../ops/parameters';
import { Catalog } from '../ops/parameters/dictionary';
import { findProcedure, PROCEDURES } from '../ops/procedures/shipped';

import { Refusal } from './access';
import type { Calls, Entry, Row } from './browser/protocol';
import { listChannels } from './channels';
import type { Monitor } from './monitor';
import type { ProcedureRunner } from './procedure-runner';

/** How operators write values. The command line lends its own, so that the two never disagree. */
export interface Notation {
  parseValue: (spec: ValueSpec, text: string) => RawValue;
  showReading: (info: ParameterInfo, reading: RowReading) => string[];
  factsOf: (entry: DictionaryEntry) => string[];
}

/** Answers one call. Its request has not been checked yet. */
export type Handler<Answer = unknown> = (request: unknown) => Promise<Answer>;

/** A handler that first checks its request against `shape`. */
export function checked<Shape extends z.ZodRawShape, Answer>(
  shape: Shape,
  answer: (request: z.infer<z.ZodObject<Shape>>) => Answer | Promise<Answer>,
): Handler<Answer> {
  const schema = z.object(shape);
  return async (request) => {
    const parsed = schema.safeParse(request);
    if (!parsed.success) throw new Refusal(400, z.prettifyError(parsed.error));
    return answer(parsed.data);
  };
}

function entriesOf(entry: DictionaryEntry, notation: Notation): Entry[] {
  if (entry.kind !== 'parameter' && entry.kind !== 'action') return [];
  const { name, kind, description } = entry;
  const spec = entry.kind === 'action' ? entry.argument : entry;
  const takesArgument = kind === 'action' && spec !== undefined;
  const choices = spec?.type === 'flag' ? ['off', 'on'] : Object.keys(spec?.enumeration ?? {});
  return [{ name, kind, description, facts: notation.factsOf(entry), takesArgument, choices }];
}

function rowOf(info: ParameterInfo, reading: RowReading, notation: Notation): Row {
  const { row, valid: isValid } = reading;
  const name = info.rowNames?.[row - info.rows[0]] ?? '';
  const text = notation.showReading(info, reading).join(' ').trim();
  return { row, name, text, isValid, isWritable: info.writable && !info.readOnlyRows?.includes(row) };
}

/** The answer to each of the page's calls. */
export function createCalls(
  monitor: Monitor,
  runner: ProcedureRunner,
  notation: Notation,
): { [Name in keyof Calls]: Handler<Calls[Name][1]> } {
  const { link } = monitor;
  const session = randomUUID();
  const catalog = async (): Promise<Catalog> => new Catalog(await link.client.dictionary());
  const command = async (sent: Promise<void>): Promise<null> => {
    await sent.finally(() => monitor.expire());
    return null;
  };
  const name = z.string();
  return {
    poll: checked({ session: z.string(), serial: z.number(), runRevision: z.number() }, async (seen) => {
      const isKnown = seen.session === session;
      const { serial, ...view } = await monitor.look(isKnown ? seen.serial : 0);
      const run = isKnown && seen.runRevision === runner.revision ? undefined : runner.run;
      return { ...view, run, cursor: { session, serial, runRevision: runner.revision } };
    }),
    dictionary: checked({}, async () =>
      (await catalog()).entries.flatMap((each) => entriesOf(each, notation)),
    ),
    read: checked({ name }, async (request) => {
      const info = (await catalog()).find('parameter', request.name);
      return (await link.client.read(info.name)).map((reading) => rowOf(info, reading, notation));
    }),
    set: checked({ name, row: z.number().optional(), value: z.string() }, async (request) => {
      const info = (await catalog()).find('parameter', request.name);
      const { row = info.rows[0], value } = request;
      return command(link.client.set(info.name, notation.parseValue(info, value.trim()), [row, row]));
    }),
    invoke: checked({ name, value: z.string().default('') }, async (request) => {
      const info = (await catalog()).find('action', request.name);
      const argument = info.argument && notation.parseValue(info.argument, request.value.trim());
      await command(link.client.invoke(info.name, argument));
      return { isAcknowledged: info.acknowledged };
    }),
    safe: checked({}, () => command(runner.safe(link))),
    channels: checked({}, () => listChannels(link.client)),
    procedures: checked({}, () =>
      PROCEDURES.map((each) => ({
        name: each.name,
        title: each.title,
        defaults: { ...each.procedure.defaults },
      })),
    ),
    run: checked({ name, options: z.record(z.string(), z.string()) }, (request) => {
      const found = findProcedure(request.name);
      runner.start(found.name, found.procedure, link.client, request.options);
      return null;
    }),
  };
}
