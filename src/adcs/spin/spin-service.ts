import type { Vec3 } from '../../../protos/reading';
import type { Board } from '../../board/board';
import { DetumbleService } from '../detumble-service';
import { SpinController } from './spin-controller';

/** Holds the rate that `target` gives, in rad/s in the body frame, on the detumble service's fail-off cycle. */
export function createSpinService(board: Board, target: () => Vec3): DetumbleService {
  const { spacecraft, detumble } = board.config;
  const settings = { ...spacecraft, maxDuty: detumble?.maxDuty ?? 1, target };
  return new DetumbleService(board, () => new SpinController(settings), { needsImu: true });
}
