import {
  type Component,
  type Invalid,
  invalid,
  NackError,
  type NackCode,
  type Registry,
  type Span,
} from '../parameters';
import type { ChannelStatus } from './channel';
import { CHANNEL_COUNT, MAX_LAYOUT_LENGTH, MAX_ROW_LENGTH, MAX_ROWS } from './channel-format';
import { StorageError, type StorageErrorKind } from './errors';
import type { FormatChange, Storage } from './storage';

const CHANNELS: Span = [1, CHANNEL_COUNT];

interface PerChannel {
  rows: Span;
  get: (channelId: number) => number | Invalid;
}

const NACK_CODES: Record<StorageErrorKind, NackCode> = {
  'bad-argument': 'bad-value',
  busy: 'failed',
  'channel-full': 'not-allowed',
  claimed: 'not-allowed',
  closed: 'not-allowed',
  'disk-full': 'failed',
  io: 'failed',
  locked: 'not-allowed',
  'newer-format': 'not-allowed',
  'not-empty': 'not-allowed',
};

/** Rethrows a refusal by storage as the matching `NackError`. For `.catch` in a Set or an action. */
export function refuseAsNack(error: unknown): never {
  if (!(error instanceof StorageError)) throw error;
  throw new NackError(NACK_CODES[error.kind], error.message, { cause: error });
}

/** Declares `core.Storage`, and raises an event for each piece of damage found when `storage` was opened. */
export function declareStorage(registry: Registry, storage: Storage): void {
  const component = registry.component('core.Storage');
  declareChannelState(component, storage);
  declareDamageReports(component, storage);

  component.block('channelContent', {
    description:
      'The rows of each channel, oldest first. An uplink replaces them; the channel must be unclaimed.',
    indices: CHANNELS,
    query: (channelId) => {
      const { numRows, unusable } = storage.status(channelId);
      if (unusable !== null) throw new NackError('invalid-data', unusable);
      return numRows;
    },
    read: async (channelId, rows) => (await storage.read(channelId, rows).catch(refuseAsNack)).bytes,
    write: (channelId, bytes) => storage.uplink(channelId, bytes).catch(refuseAsNack),
  });
  component.action('wipe', {
    description: 'Erases the rows of the given channel for good.',
    argument: { type: 'uint32', range: CHANNELS },
    run: (channelId) => storage.wipe(channelId).catch(refuseAsNack),
  });
}

function declareChannelState(component: Component, storage: Storage): void {
  const shown = (field: Exclude<keyof ChannelStatus, 'layout' | 'owner' | 'unusable'>): PerChannel => ({
    rows: CHANNELS,
    get: (channelId) => {
      const status = storage.status(channelId);
      return status.unusable === null ? Number(status[field]) : invalid(status.unusable);
    },
  });
  const reformatting =
    (change: (value: number) => Omit<FormatChange, 'channelId'>) =>
    (values: number[], firstId: number): Promise<void> =>
      storage
        .reformat(values.map((value, i) => ({ channelId: firstId + i, ...change(value) })))
        .catch(refuseAsNack);

  component.parameter('numRows', {
    description: 'The rows in each channel, damaged ones left out.',
    type: 'uint32',
    range: [0, MAX_ROWS],
    ...shown('numRows'),
  });
  component.parameter('isFull', {
    description: 'Whether a new row would be refused (linear) or would push out the oldest (circular).',
    type: 'flag',
    ...shown('isFull'),
  });
  component.parameter('isClaimed', {
    description: 'Whether a logger has the channel. It then cannot be uplinked to or reformatted.',
    type: 'flag',
    rows: CHANNELS,
    get: (channelId) => Number(storage.status(channelId).owner !== null),
  });
  component.parameter('rowLength', {
    description: 'The length of the rows of each channel. A Set erases the channel, which must be unclaimed.',
    type: 'uint32',
    unit: 'bytes',
    range: [1, MAX_ROW_LENGTH],
    ...shown('rowLength'),
    set: reformatting((rowLength) => ({ rowLength })),
  });
  component.parameter('isCircular', {
    description: 'Whether a full channel drops its oldest row. A Set needs it empty and unclaimed.',
    type: 'flag',
    ...shown('isCircular'),
    set: reformatting((flag) => ({ isCircular: flag === 1 })),
  });
  component.parameter('maxRows', {
    description: 'The rows that each channel holds when full. A Set needs it empty and unclaimed.',
    type: 'uint32',
    range: [1, MAX_ROWS],
    ...shown('maxRows'),
    set: reformatting((maxRows) => ({ maxRows })),
  });
  component.parameter('damagedRows', {
    description: 'The rows that each channel would still hold but for damage.',
    type: 'uint32',
    range: [0, MAX_ROWS],
    ...shown('damagedRows'),
  });
  component.parameter('layout', {
    description: "How to decode each channel's rows, in ASCII padded with zeros. All zeros for plain bytes.",
    type: 'bytes',
    length: MAX_LAYOUT_LENGTH,
    rows: CHANNELS,
    get: (channelId) => {
      const { layout, unusable } = storage.status(channelId);
      return unusable === null
        ? new TextEncoder().encode(layout.padEnd(MAX_LAYOUT_LENGTH, '\0'))
        : invalid(unusable);
    },
  });
}

function declareDamageReports(component: Component, storage: Storage): void {
  const damageCount = component.parameter('damageCount', {
    description: 'The missing, corrupt and unusable files reported since boot.',
    type: 'uint32',
    readOnly: true,
  });
  const raise = {
    missing: component.event('MissingChannelFile', {
      id: 20,
      severity: 'error',
      description: "A channel's file has gone, and its rows with it. Info: the channel.",
    }),
    corrupt: component.event('CorruptChannelFile', {
      id: 21,
      severity: 'error',
      description: 'Damage was found; sound rows are kept. Info: the channel, or 0 for the catalogue.',
    }),
    unusable: component.event('UnusableChannelFile', {
      severity: 'error',
      description: "A channel's file cannot be opened or is of a newer format. Info: the channel.",
    }),
    torn: component.event('UnfinishedRowsDropped', {
      severity: 'warning',
      description: 'The last rows of a channel were cut short, as by a power cut. Info: the channel.',
    }),
  };
  storage.watchDamage(({ kind, channelId, message }) => {
    if (kind !== 'torn') damageCount.store(damageCount.get() + 1);
    raise[kind](message, channelId);
  });
}
