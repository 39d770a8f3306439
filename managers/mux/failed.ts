import type { I2CBus } from '../../protos/i2c-bus';
import type { MuxProto } from '../../protos/mux';
import { FailedDevice } from '../core/failed-device';

/** The null object for a multiplexer. */
export class FailedMuxManager extends FailedDevice implements MuxProto {
  /** A bus on which every transfer rejects, so that the devices behind it fail in the usual way. */
  readonly channel: (index: number) => I2CBus = () => ({
    transfer: async () => {
      throw await this.decline(this.lastError);
    },
    close: () => Promise.resolve(),
  });
}
