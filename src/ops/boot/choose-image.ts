import { messageOf } from '../../../protos/errors';
import type { BootStore } from './boot-store';
import type { Image } from './image-file';
import { FAILSAFE, imageName, PRIMARIES } from './names';

/** The image to start. */
export interface Choice {
  /** Its row. */
  current: number;
  /** Why it is not the image of highest priority, if it is not. */
  fallBack?: string;
}

function choiceOf(store: BootStore, current: number, mishaps: ReadonlyMap<number, string>): Choice {
  const { priority } = store.record;
  const reasons = PRIMARIES.filter((row) => Number(priority[row]) > Number(priority[current])).map((row) => {
    const slot = store.slot(row);
    return `${imageName(row)} ${mishaps.get(row) ?? ('problem' in slot ? slot.problem : 'is not marked stable')}`;
  });
  if (store.trouble !== undefined)
    return { current, fallBack: `the boot record is of no use: ${store.trouble}` };
  return reasons.length === 0 ? { current } : { current, fallBack: reasons.join('; ') };
}

/**
 * Picks the image to boot, has it made ready, and clears its stable flag. It never rejects. A primary whose flag
 * cannot be cleared is not booted, since it could then fail again and again.
 */
export async function chooseImage(
  store: BootStore,
  prepare: (image: Image) => Promise<void> = () => Promise.resolve(),
): Promise<Choice> {
  const mishaps = new Map<number, string>();
  for (let row = store.nextImage; row !== FAILSAFE && !mishaps.has(row); row = store.nextImage) {
    try {
      await prepare(await store.beginTrial(row));
      return choiceOf(store, row, mishaps);
    } catch (error) {
      mishaps.set(row, `could not be made ready: ${messageOf(error)}`);
    }
  }
  return choiceOf(store, FAILSAFE, mishaps);
}
