import { systemClock } from '../../../protos/system-clock';
import type { CraftDescription } from '../../link';
import { Registry } from '../../ops/parameters';
import { declareStorage, memoryFolder, Storage } from '../../ops/storage';
import { addOnBoardTime, addTimeAction } from '../../ops/time-action';

/** The dictionary and beacon of the stock flight program, with no craft running. */
export async function stockDescription(): Promise<CraftDescription> {
  const registry = new Registry(systemClock);
  const storage = await Storage.open(memoryFolder());
  declareStorage(registry, storage);
  const time = await addOnBoardTime(registry, { clock: systemClock });
  await addTimeAction(registry, { clock: systemClock, time }).close();
  await storage.close();
  return { dictionary: registry.entries, beacon: ['core.OBT.uptime', 'core.OBT.time'] };
}
