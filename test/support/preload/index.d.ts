import type { I2CBus } from '../../../protos/i2c-bus';

/** How the stand-in kernel behaves. */
export interface RigOptions {
  /** What the adapters can do. Default `i2c`, as on a Raspberry Pi 4. */
  adapter?: 'i2c' | 'i2c-without-quick' | 'smbus' | 'smbus-without-blocks';
  /** When a transfer that hangs fails with ETIMEDOUT. Default 1000; `Infinity` lets it hang. */
  adapterTimeoutMs?: number;
  /** Buses that give EACCES when opened. */
  forbidden?: number[];
  /**
   * Whether a kernel driver owns an address. By default the bus gets one empty transfer whenever a child selects an
   * address, and a rejection of kind `busy` means yes. Pass `() => false` to keep those probes off the bus.
   */
  isOwned?: (busNumber: number, address: number) => boolean;
}

/** Buses being served. */
export interface Rig {
  /** Add this to a child's environment. Any number of children, and their own children, can share it. */
  env: Record<string, string>;
  /** How many descriptors the children hold open. */
  openDescriptors(): number;
  /** Stops serving. The buses themselves stay open. */
  close(): Promise<void>;
}

/**
 * Serves `buses` as `/dev/i2c-N` to the unmodified i2c-bus addon in child processes. Linux only; rejects if the
 * addon is missing. This process answers the transfers, so start children with `spawn`, never `spawnSync`.
 *
 * Adding to or deleting from `buses` later plugs an adapter in or out. A rejection becomes the errno named by its
 * `code`, or else by its kind: `no-answer` EREMOTEIO, `busy` EBUSY, `timeout` ETIMEDOUT, `bus-unavailable` ENODEV,
 * anything else EPROTO.
 *
 * @example
 * const rig = await serveBuses({ 1: bus });
 * spawn(process.execPath, args, { env: { ...process.env, ...rig.env } });
 */
export function serveBuses(buses: Record<number, I2CBus>, options?: RigOptions): Promise<Rig>;
