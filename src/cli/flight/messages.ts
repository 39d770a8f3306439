import type { BoardConfig } from '../../board/config';

/** What the launcher asks the flight process to fly. */
export interface FlightPlan {
  config: BoardConfig;
  logJson: boolean;
}

export type ToFlight = { type: 'fly'; plan: FlightPlan } | { type: 'stop' };

export type ToLauncher =
  /** It is about to be able to energise things. From now on it sends heartbeats. */
  | { type: 'heartbeat' }
  /** Start-up is complete. */
  | { type: 'flying' }
  | { type: 'refused'; reason: string };

export const HEARTBEAT_MS = 500;
