import { SAFE_ACTUATORS } from '../ops/health/safing';
import type { OpsClient } from '../ops/parameters';
import type { Procedure, ProcedureOptions, StepReport } from '../ops/procedures/procedure';
import { resolveOptions, runProcedure } from '../ops/procedures/runner';
import type { Run } from './browser/protocol';

/** The client, with `check` called before each command that changes something. */
function guarded(ops: OpsClient, check: () => void): OpsClient {
  const checked = async (command: () => Promise<void>): Promise<void> => {
    check();
    await command();
  };
  return {
    get: ops.get.bind(ops),
    read: ops.read.bind(ops),
    query: ops.query.bind(ops),
    downlink: ops.downlink.bind(ops),
    dictionary: ops.dictionary.bind(ops),
    onEvent: ops.onEvent.bind(ops),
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
    const client = guarded(ops, () => {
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
