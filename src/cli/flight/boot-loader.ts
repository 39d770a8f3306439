import { join } from 'node:path';
import { messageOf } from '../../../protos/errors';
import type { Logger } from '../../../protos/logger';
import { bootPath, BootStore } from '../../ops/boot/boot-store';
import { chooseImage } from '../../ops/boot/choose-image';
import { FAILSAFE, imageName, PRIMARIES } from '../../ops/boot/names';
import { diskFolder } from '../../ops/storage/disk-folder';
import { bootCommand } from './boot-command';
import { unpackImage } from './image/unpack';
import type { BootPlan, FlightPlan } from './messages';

// Opened anew each time, since the flight process has had it in between.
const openStore = ({ dataDir }: FlightPlan): Promise<BootStore> =>
  BootStore.open(diskFolder(bootPath(dataDir)));

function wayBack(store: BootStore, current: number, { link }: FlightPlan): string {
  const { priority } = store.record;
  const [best] = PRIMARIES.filter((row) => row !== current && store.isValid(row)).sort(
    (a, b) => Number(priority[b]) - Number(priority[a]),
  );
  if (best === undefined) return 'To mend that, upload an image with: flatsat image upload';
  return `To go back to ${imageName(best)}: ${bootCommand(best, link)}`;
}

/** Chooses the next image and unpacks it. If that is not the first choice, it logs why, and how to go back. */
export async function prepareBoot(plan: FlightPlan, logger: Logger): Promise<BootPlan> {
  const store = await openStore(plan);
  let program: string | undefined;
  const { current, fallBack } = await chooseImage(store, async (image) => {
    program = await unpackImage(image, join(bootPath(plan.dataDir), 'unpacked'));
  });
  if (fallBack !== undefined || current === FAILSAFE) {
    const why = fallBack ?? 'no primary has a higher priority';
    logger.warn({}, `Booting ${imageName(current)}, since ${why}. ${wayBack(store, current, plan)}`);
  }
  return { current, fallBack, program };
}

/** Undoes the clearing of an image's stable flag, after a flight whose end was no fault of the image. */
export async function pardon(plan: FlightPlan, row: number, logger: Logger): Promise<void> {
  try {
    await (await openStore(plan)).pardon(row);
  } catch (error) {
    logger.warn({}, `${imageName(row)} could not be marked stable again: ${messageOf(error)}`);
  }
}
