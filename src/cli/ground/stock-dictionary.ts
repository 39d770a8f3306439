import { createRequire } from 'node:module';
import type { CraftDescription } from '../../link';
import type * as Simulator from '../../sim/spacecraft';

/** The dictionary and beacon of the stock flight program on the fully equipped 2U, with no craft running. */
export async function stockDescription(): Promise<CraftDescription> {
  // Loaded only now, so that asking a running craft does not pay for it.
  const { simulateSpacecraft } = createRequire(__filename)('../../sim/spacecraft') as typeof Simulator;
  const craft = await simulateSpacecraft();
  await craft.close();
  return { dictionary: craft.registry.entries, beacon: craft.beacon };
}
