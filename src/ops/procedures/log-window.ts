import { downlinkLog, type LoggedRows } from '../loggers/logged-rows';
import type { Operator } from './common-steps';

/** A median passes over the odd row that was logged while something was switching. NaN for no values. */
export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** Downlinks what a logger has stored since its `AbsRowsLogged` was `since`. */
export async function downlinkSince(operator: Operator, logger: string, since: number): Promise<LoggedRows> {
  const channelId = await operator.number(`${logger}.channelId`);
  const numRows = await operator.number('core.Storage.numRows', channelId);
  const count = Math.min(numRows, (await operator.number(`${logger}.AbsRowsLogged`, 0)) - since);
  operator.context.check({
    what: `New rows of ${logger} in channel ${channelId}`,
    expected: 'at least 2',
    actual: String(count),
    passed: count >= 2,
  });
  return downlinkLog(operator.ops, channelId, [numRows - count, numRows - 1]);
}
