import type { Clock } from '../../../protos/clock';
import { errorField, messageOf } from '../../../protos/errors';
import { systemClock } from '../../../protos/system-clock';
import { nearestName } from '../../nearest-name';
import { SAFE_ACTUATORS } from '../health/safing';
import type { OpsClient } from '../parameters';
import { waitOnCraft } from './craft-wait';
import type { Procedure, ProcedureContext, ProcedureOptions, ProcedureReport, StepReport } from './procedure';
import { Transcript } from './transcript';

/** How to run a procedure. */
export interface RunProcedureOptions {
  /** Changes to the procedure's `defaults`. Text is accepted for a number. */
  options?: ProcedureOptions;
  /** Lets time pass. Default: real time. For `simulateSpacecraft`, pass its `advance`. */
  sleep?: Clock['sleep'];
  /** Called when each step begins, and again when it ends. */
  onStep?: (step: StepReport) => void;
  /** Fails the procedure at its next step or wait. */
  signal?: AbortSignal;
}

/** Lays an operator's options over the defaults. Throws a `TypeError` for an unknown or ill-formed one. */
export function resolveOptions<Options extends ProcedureOptions>(
  defaults: Options | undefined,
  given: ProcedureOptions = {},
): Options {
  const names = Object.keys(defaults ?? {});
  const changes = Object.entries(given).map(([key, value]) => {
    const name = names.find((each) => each.toLowerCase() === key.toLowerCase());
    if (name === undefined) {
      const guess = nearestName(key, names);
      const known = names.length > 0 ? `expected one of ${names.join(', ')}` : 'it takes none';
      throw new TypeError(
        `this procedure has no option ${key}; ${guess === undefined ? known : `did you mean ${guess}?`}`,
      );
    }
    if (typeof defaults?.[name] !== 'number') return [name, String(value)];
    if (String(value).trim() !== '' && Number.isFinite(Number(value))) return [name, Number(value)];
    throw new TypeError(`option ${name}: expected a number, got ${JSON.stringify(value)}`);
  });
  return { ...defaults, ...Object.fromEntries(changes) } as Options;
}

/**
 * Runs a procedure on any client. At a failed step it turns the actuators off, and says so in the report. It rejects
 * only for a bad option, before any command.
 */
export async function runProcedure<Options extends ProcedureOptions>(
  procedure: Procedure<Options>,
  ops: OpsClient,
  { options, sleep = (ms, stop) => systemClock.sleep(ms, stop), onStep, signal }: RunProcedureOptions = {},
): Promise<ProcedureReport> {
  const transcript = new Transcript(ops, onStep);
  const client = transcript.recordingClient();
  const undos: (() => Promise<unknown>)[] = [];
  const context: ProcedureContext<Options> = {
    options: resolveOptions(procedure.defaults, options),
    step: (id, title) => {
      transcript.begin(id, title);
      signal?.throwIfAborted();
    },
    check: (check) => transcript.check(check),
    confirm: (name, expected, rows) => transcript.confirm(name, expected, rows),
    wait: (seconds) => waitOnCraft(ops, seconds, sleep, signal),
    onFailure: (undo) => undos.unshift(undo),
  };
  const { steps } = transcript;
  try {
    await procedure(client, context);
    transcript.end();
    return { passed: true, steps };
  } catch (error) {
    const cause = signal?.aborted ? 'the operator stopped the procedure' : messageOf(error);
    if (steps.at(-1)?.checks.at(-1)?.passed !== false)
      transcript.record({ what: 'The step', expected: 'to finish', actual: cause, passed: false });
    transcript.end('failed');
    const failure = `step ${steps.at(-1)?.id ?? ''} failed: ${cause}`;

    transcript.begin('Safe', 'Make the craft safe');
    const trouble = await client.invoke(SAFE_ACTUATORS).catch((reason: unknown) => ({ reason }));
    // An undo may disable a timeout, which is all that is left if the craft did not hear. Its refusal is on record.
    const wasHeard = !trouble || errorField(trouble.reason, 'name') === 'NackError';
    for (const undo of wasHeard ? undos : []) await undo().catch(() => undefined);
    transcript.end(trouble ? 'failed' : 'passed');
    const warning = trouble ? ` (and safing failed: ${messageOf(trouble.reason)})` : '';
    return { passed: false, steps, failure: failure + warning };
  }
}
