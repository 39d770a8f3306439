import type { BoardConfig } from '../../board/config';

/** The simulator to fly on, in place of this machine's buses and pins. */
export interface SimulationPlan {
  speed?: number;
  faults?: string[];
  seed?: number;
  rateDegPerS?: number;
}

/** What the launcher asks the flight process to fly. */
export interface FlightPlan {
  config: BoardConfig;
  simulation?: SimulationPlan;
  dataDir: string;
  /** The key travels only here, over the pipe between the two processes. */
  link: { host: string; port: number; keyText?: string };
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
