import type { BurnwireProto } from '../../protos/burnwire';
import { FailedActuator } from '../core/failed-device';

/** The null object for a burn wire. */
export class FailedBurnwireManager extends FailedActuator implements BurnwireProto {
  /** Always 0. */
  readonly maxSeconds = 0;
  /** Burns nothing, and resolves to false. */
  readonly burn: BurnwireProto['burn'] = () => this.decline(false);
}
