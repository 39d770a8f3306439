// Two commands on one bus would reset each other's chips, and switch a mux in the middle of the other's transfer.
import type { BoardConfig } from '../board/config';
import { claimBus } from '../linux/bus-claim';

/** The numbers of a board's buses. */
export const busNumbersOf = ({ buses }: BoardConfig): number[] => Object.values(buses).map(({ i2c }) => i2c);

/** Claims the buses until this process ends. If another command has one, it says so in a clause. */
export async function tryToClaimBuses(numbers: Iterable<number>): Promise<string | undefined> {
  for (const number of new Set(numbers))
    if (!(await claimBus(number))) return `/dev/i2c-${number} is in use by another flatsat command`;
  return undefined;
}

/** Claims the buses until this process ends, or rejects. */
export async function claimBuses(numbers: Iterable<number>): Promise<void> {
  const conflict = await tryToClaimBuses(numbers);
  if (conflict === undefined) return;
  throw new Error(
    `${conflict}, such as \`flatsat run\`. Stop that first (for the service: sudo systemctl stop flatsat), ` +
      'or ask a running craft with `flatsat get`.',
  );
}
