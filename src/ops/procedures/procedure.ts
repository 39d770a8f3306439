import type { OpsClient, RawValue, Span } from '../parameters';

/** One comparison within a step. */
export interface Check {
  /** What was compared. */
  what: string;
  /** What it should be, in words or figures. */
  expected: string;
  /** What it was. */
  actual: string;
  /** Whether that will do. */
  passed: boolean;
}

/** One numbered step, as far as it has got. */
export interface StepReport {
  /** Its number, such as `E.12`. */
  id: string;
  /** What it does. */
  title: string;
  /** A step has passed once the next one begins. */
  status: 'running' | 'passed' | 'failed';
  /** Its comparisons, and its Sets, Invokes and uplinks with their acknowledgements. */
  checks: readonly Check[];
}

/** The settings of a procedure, by name. */
export type ProcedureOptions = Readonly<Record<string, number | string>>;

/** What a procedure is given besides the client. */
export interface ProcedureContext<Options extends ProcedureOptions = ProcedureOptions> {
  /** Its `defaults`, with the operator's changes. */
  readonly options: Options;
  /** Ends the present step and begins the next. */
  readonly step: (id: string, title: string) => void;
  /** Records a comparison. One that has not passed throws, and so ends the procedure. */
  readonly check: (check: Check) => void;
  /** Gets a parameter (all rows by default), and checks that it has these raw values. */
  readonly confirm: (name: string, expected: RawValue | readonly RawValue[], rows?: Span) => Promise<void>;
  /** Waits by the craft's own uptime, to the second, however fast that runs. */
  readonly wait: (seconds: number) => Promise<void>;
  /** Runs `undo` if the procedure fails from here on, once the actuators are off. */
  readonly onFailure: (undo: () => Promise<unknown>) => void;
}

/** A plain async function over the client. Whatever it throws, such as a refusal, fails the present step. */
export interface Procedure<Options extends ProcedureOptions = ProcedureOptions> {
  /** Carries it out. */
  (ops: OpsClient, context: ProcedureContext<Options>): Promise<void>;
  /** The options that it takes, with their defaults. */
  defaults?: Options;
}

/** How a procedure went. */
export interface ProcedureReport {
  /** Whether every step passed. */
  passed: boolean;
  /** In order. After a failed step comes one numbered `Safe`, which made the craft safe. */
  steps: readonly StepReport[];
  /** The failed step and its cause, in one line. */
  failure?: string;
}
