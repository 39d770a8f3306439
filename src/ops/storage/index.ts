// The launcher imports ./durable-record and ./disk-folder by themselves, to stay small.
export type { ChannelStatus } from './channel';
export { CHANNEL_COUNT, type ChannelFormat, MAX_LAYOUT_LENGTH, MAX_ROWS } from './channel-format';
export { declareStorage, refuseAsNack } from './component';
export { diskFolder, type DiskFolderOptions } from './disk-folder';
export { DurableRecord, type RecordReading } from './durable-record';
export { StorageError, type StorageErrorKind } from './errors';
export type { Folder } from './folder';
export { memoryFolder } from './memory-folder';
export type { Damage } from './recovery';
export { type Claim, type ClaimOptions, Storage, type StoredRows } from './storage';
