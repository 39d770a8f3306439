import { messageOf } from '../../../protos/errors';
import { RESET } from '../boot/names';
import type { OpsClient, RawValue, Span } from '../parameters';
import { formatRaw } from '../parameters/values';
import type { Check, StepReport } from './procedure';

const titled = (name: string, rows: Span | undefined): string =>
  rows ? `${name}[${rows[0] === rows[1] ? rows[0] : rows.join('-')}]` : name;

/** Keeps the record of a procedure's steps. */
export class Transcript {
  readonly steps: StepReport[] = [];
  readonly #ops: OpsClient;
  readonly #onStep: ((step: StepReport) => void) | undefined;

  constructor(ops: OpsClient, onStep: ((step: StepReport) => void) | undefined) {
    this.#ops = ops;
    this.#onStep = onStep;
  }

  begin(id: string, title: string): void {
    this.end();
    const step: StepReport = { id, title, status: 'running', checks: [] };
    this.steps.push(step);
    this.#onStep?.(step);
  }

  end(status: 'passed' | 'failed' = 'passed'): void {
    const running = this.steps.at(-1);
    if (running?.status !== 'running') return;
    const step = (this.steps[this.steps.length - 1] = { ...running, status });
    this.#onStep?.(step);
  }

  record(check: Check): void {
    if (this.steps.at(-1)?.status !== 'running') this.begin('0', 'Before the first step');
    const running = this.steps.pop() as StepReport;
    this.steps.push({ ...running, checks: [...running.checks, check] });
  }

  check(check: Check): void {
    this.record(check);
    if (!check.passed) throw new Error(`${check.what}: expected ${check.expected}, got ${check.actual}`);
  }

  async confirm(name: string, expected: RawValue | readonly RawValue[], rows?: Span): Promise<void> {
    const actual = await this.#show(name, await this.#ops.get(name, rows));
    const wanted = await this.#show(name, expected);
    this.check({ what: `Get ${titled(name, rows)}`, expected: wanted, actual, passed: actual === wanted });
  }

  /** The client, with each command that changes something put on record. A refusal is passed on as it is. */
  recordingClient(): OpsClient {
    const ops = this.#ops;
    const acknowledged = async (what: string, command: Promise<void>, reply = 'ACK'): Promise<void> => {
      const error = await command.then(
        () => undefined,
        (cause: unknown) => ({ cause }),
      );
      this.record({ what, expected: reply, actual: error ? messageOf(error.cause) : reply, passed: !error });
      if (error) throw error.cause;
    };
    return {
      get: ops.get.bind(ops),
      read: (name, rows) => ops.read(name, rows),
      query: (name, index) => ops.query(name, index),
      downlink: (...args) => ops.downlink(...args),
      dictionary: () => ops.dictionary(),
      onEvent: (listener) => ops.onEvent(listener),
      set: async (name, values, rows) =>
        acknowledged(
          `Set ${titled(name, rows)} to ${await this.#show(name, values)}`,
          ops.set(name, values, rows),
        ),
      invoke: (name, argument) =>
        acknowledged(
          `Invoke ${name}${argument === undefined ? '' : ` ${formatRaw({ type: 'uint32' }, argument)}`}`,
          ops.invoke(name, argument),
          name.toLowerCase() === RESET.toLowerCase() ? 'no ACK' : 'ACK',
        ),
      uplink: (index, bytes, options) =>
        acknowledged(`Uplink ${bytes.length} bytes to ${index}`, ops.uplink(index, bytes, options)),
    };
  }

  /** Values as the manual writes them, with their names. */
  async #show(name: string, values: RawValue | readonly RawValue[]): Promise<string> {
    const entry = (await this.#ops.dictionary()).find(
      (each) => each.name.toLowerCase() === name.toLowerCase(),
    );
    const spec = entry?.kind === 'parameter' ? entry : { type: 'uint32' as const, enumeration: {} };
    const show = (value: RawValue): string => {
      const label = Object.entries(spec.enumeration ?? {}).find(([, raw]) => raw === value)?.[0];
      // A float32 holds about seven digits, so more would never read back as they were set.
      const held =
        spec.type === 'float32' && typeof value === 'number'
          ? Number(Math.fround(value).toPrecision(7))
          : value;
      return formatRaw(spec, held) + (label === undefined ? '' : ` (${label})`);
    };
    return [values].flat().map(show).join(',');
  }
}
