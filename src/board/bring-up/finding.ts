import type { DeviceProto } from '../../../protos/device';

/** One line of a check's table. */
export interface Finding {
  device: string;
  test: string;
  verdict: 'pass' | 'fail' | 'not-judged';
  /** What was seen, or why there is no verdict. */
  detail: string;
  /** What to do about a failure. */
  advice?: string;
}

/** A finding, before it is given its device and test. */
export type Outcome = Omit<Finding, 'device' | 'test'>;

export const pass = (detail: string): Outcome => ({ verdict: 'pass', detail });

export const fail = (detail: string, advice: string): Outcome => ({ verdict: 'fail', detail, advice });

export const notJudged = (detail: string): Outcome => ({ verdict: 'not-judged', detail });

/** A failure whose advice is the device's own last error. */
export const failWithCause = ({ lastError }: DeviceProto, detail: string): Outcome =>
  fail(detail, lastError?.message.replace(/^.*? did not start: /, '') ?? 'Check its power and wiring.');
