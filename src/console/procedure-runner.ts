import { systemClock } from '../../protos/system-clock';
import { LinkError } from '../link';
import { SAFE_ACTUATORS } from '../ops/health/safing';
import type { OpsClient, Span } from '../ops/parameters';
import type { Procedure, ProcedureOptions, StepReport } from '../ops/procedures/procedure';
import { resolveOptions, runProcedure } from '../ops/procedures/runner';
import type { Run } from './browser/protocol';

/** As long as the commands wait for a craft that is rebooting. */
const REBOOT_LIMIT_MS = 45_000;
const RETRY_MS = 100;

/** Repeats a read while the craft is away, since a procedure may reset it. */
async function patiently<T>(read: () => Promise<T>, stop: AbortSignal): Promise<T> {
  const untilMs = systemClock.now() + REBOOT_LIMIT_MS;
  for (;;) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof LinkError) || stop.aborted || systemClock.now() >= untilMs) throw error;
    }
    await systemClock.sleep(RETRY_MS);
  }
}

/** A procedure's client. Its reads outlast a reboot, and `check` comes before each command that changes something. */
function guarded(ops: OpsClient, stop: AbortSignal, check: () => void): OpsClient {
  const checked = async (command: () => Promise<void>): Promise<void> => {
    check();
    await command();
  };
  const get = (name: string, rows?: Span): Promise<unknown> => patiently(() => ops.get(name, rows), stop);
  return {
    get: get as OpsClient['get'],
    read: (...args) => patiently(() => ops.read(...args), stop),
    query: (...args) => patiently(() => ops.query(...args), stop),
    downlink: (...args) => patiently(() => ops.downlink(...args), stop),
    dictionary: () => patiently(() => ops.dictionary(), stop),
    onEvent: (listener) => ops.onEvent(listener),
    set: (...args) => checked(() => ops.set(...args)),
    invoke: (...args) => checked(() => ops.invoke(...args)),
    uplink: (...args) => checked(() => ops.uplink(...args)),
  };
}

/** Runs one procedure at a time. It belongs to no tab, so all can watch it and closing one does not end it. */
export class ProcedureRunner {
  /** The latest procedure. */
  run: Run | undefined;
  /** Rises whenever `run` changes. */
  revision = 0;
  #stop = new AbortController();
  #running: Promise<void> | undefined;

  /** Starts a procedure. Throws for a bad option, or if one is running. */
  start(name: string, procedure: Procedure, ops: OpsClient, given: ProcedureOptions): void {
    if (this.run?.outcome === 'running') throw new Error(`${this.run.name} is still running`);
    const options = resolveOptions(procedure.defaults, given);
    const { signal } = (this.#stop = new AbortController());
    const run: Run = (this.run = { name, outcome: 'running', steps: [] });
    this.revision++;
    const onStep = (step: StepReport): void => {
      if (step.status !== 'running') run.steps.pop();
      run.steps.push(step);
      this.revision++;
    };
    // A procedure notices a stop only at its next step or wait, and until then could drive a coil again.
    const client = guarded(ops, signal, () => {
      if (run.steps.at(-1)?.id !== 'Safe') signal.throwIfAborted();
    });
    this.#running = runProcedure(procedure, client, { options, signal, onStep }).then(
      ({ passed, failure }) => {
        Object.assign(run, { outcome: passed ? 'passed' : 'failed', failure });
        this.revision++;
      },
    );
  }

  /** Ends any procedure, and safes the actuators without waiting for it. Rejects unless the craft confirms. */
  async safe(link: { readonly client: OpsClient }): Promise<void> {
    void this.stop();
    await link.client.invoke(SAFE_ACTUATORS);
  }

  /** Ends any procedure, and resolves once it has tidied up. */
  async stop(): Promise<void> {
    this.#stop.abort(new Error('the operator stopped the procedure'));
    await this.#running;
  }
}
