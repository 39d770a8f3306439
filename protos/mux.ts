import type { DeviceProto } from './device';
import type { I2CBus } from './i2c-bus';

/** An I2C multiplexer. */
export interface MuxProto extends DeviceProto {
  /** One channel, as a bus to give to a manager. Transfers on it reject while the mux cannot be reached. */
  channel(index: number): I2CBus;
}
