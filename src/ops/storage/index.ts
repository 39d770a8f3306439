// The launcher imports ./durable-record and ./disk-folder by themselves, to stay small.
export { CHANNEL_COUNT, MAX_LAYOUT_LENGTH, MAX_ROWS } from './channel-format';
export { declareStorage, refuseAsNack } from './component';
export { diskFolder } from './disk-folder';
export { DurableRecord } from './durable-record';
export type { Folder } from './folder';
export { memoryFolder } from './memory-folder';
export type { Damage } from './recovery';
export { type Claim, Storage } from './storage';
