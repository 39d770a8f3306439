import { messageOf } from '../../../protos/errors';
import { type Component, type Invalid, invalid, NackError } from '../parameters';
import type { SpacecraftComponent } from '../spacecraft';
import type { BootStore } from './boot-store';
import { decodeImage } from './image-file';
import { FAILSAFE, IMAGE_NAMES, imageName, OBC, PRIMARIES } from './names';

/** What the boot loader hands to the image that it starts. */
export interface Boot {
  store: BootStore;
  /** The row of the running image. */
  current: number;
  /** Why it is not the image of highest priority, if it is not. */
  fallBack?: string;
  /** Begins a restart, and returns at once. */
  reset: () => void;
}

function fact({ store }: Boot, row: number, name: 'version' | 'crc'): number | Invalid {
  const slot = store.slot(row);
  return 'problem' in slot ? invalid(`${imageName(row)} ${slot.problem}`) : slot[name];
}

function declareChoice(obc: Component, { store, current }: Boot): void {
  const perImage = { rowNames: IMAGE_NAMES, readOnly: [FAILSAFE] };
  const anImage = {
    type: 'uint8',
    enumeration: Object.fromEntries(IMAGE_NAMES.map((name, row) => [name, row])),
  } as const;
  obc.parameter('imageValid', {
    type: 'flag',
    rowNames: IMAGE_NAMES,
    description: 'Whether each image passed its CRC, at boot or at its upload.',
    get: (row) => Number(store.isValid(row)),
  });
  obc.parameter('imageIsStable', {
    type: 'flag',
    ...perImage,
    description: 'Whether each image may be booted. Booting or replacing a primary clears its flag.',
    get: (row) => Number(store.record.stable[row]),
    set: (values, firstRow) => store.setStable(values.map(Boolean), firstRow),
  });
  obc.parameter('imagePriority', {
    type: 'uint32',
    ...perImage,
    description: 'The valid, stable image with the largest value boots. In a tie, the lowest row does.',
    get: (row) => Number(store.record.priority[row]),
    set: (values, firstRow) => store.setPriority(values, firstRow),
  });
  obc.parameter('nextBootImage', {
    ...anImage,
    description: 'The image that a reset would boot now.',
    get: () => store.nextImage,
  });
  obc.parameter('currBootImage', { ...anImage, description: 'The running image.', get: () => current });
  obc.action('markCurrentImageStable', {
    description: 'Lets the running image be booted again.',
    run: () => (current === FAILSAFE ? undefined : store.setStable([true], current)),
  });
}

function declareContent(obc: Component, boot: Boot): void {
  const { store, current } = boot;
  obc.parameter('imageVersion', {
    type: 'uint32',
    rowNames: IMAGE_NAMES,
    description: 'The version of each valid image.',
    get: (row) => fact(boot, row, 'version'),
  });
  obc.parameter('imageCrc', {
    type: 'uint32',
    hex: true,
    rowNames: IMAGE_NAMES,
    description: 'The CRC-32 of each valid primary. Failsafe has none, and reads 0.',
    get: (row) => fact(boot, row, 'crc'),
  });
  obc.block('imageContent', {
    indices: PRIMARIES,
    description: 'The file of each primary image, a byte to a row. The running one cannot be replaced.',
    query: async (index) => (await store.read(index)).length,
    read: async (index, rows) => (await store.read(index)).subarray(rows?.[0], rows && rows[1] + 1),
    write: (index, bytes) => {
      if (index === current)
        throw new NackError('not-allowed', `${imageName(index)} is running: upload to the other slot`);
      try {
        decodeImage(bytes);
      } catch (error) {
        throw new NackError('bad-value', `the image is not valid: ${messageOf(error)}`);
      }
      return store.upload(index, bytes);
    },
  });
}

/** Declares `platform.obc.OBC` and `Version`. */
export function bootComponent(boot: Boot): SpacecraftComponent {
  return ({ registry, onClose }) => {
    const obc = registry.component(OBC);
    declareChoice(obc, boot);
    declareContent(obc, boot);
    obc.action('reset', {
      description: 'Restarts the flight software, into `nextBootImage`. It sends no acknowledgement.',
      acknowledged: false,
      run: boot.reset,
    });
    registry.component('Version').parameter('version', {
      type: 'uint32',
      description:
        "The running image's version. For failsafe and the stock program, 1002003 is release 1.2.3.",
      get: () => fact(boot, boot.current, 'version'),
    });
    const fellBack = obc.event('FellBack', {
      severity: 'warning',
      description: 'An image of higher priority was passed over. The info is the row of the one that booted.',
    });
    if (boot.fallBack !== undefined) fellBack(boot.fallBack, boot.current);
    onClose(() => boot.store.settled());
  };
}
