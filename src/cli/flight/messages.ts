import type { BoardConfig } from '../../board/config';
import type { Choice } from '../../ops/boot/choose-image';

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
  link: { host: string; port: number; keyText?: string; keyFile?: string };
  logJson: boolean;
}

/** The image of one flight. */
export interface BootPlan extends Choice {
  /** The unpacked module to load. Failsafe and the stock program have none. */
  program?: string;
}

/** Why a flight process is ending by itself. */
export type Ending = 'reset' | 'signal' | 'error';

export type ToFlight = { type: 'fly'; plan: FlightPlan; boot: BootPlan } | { type: 'stop' };

export type ToLauncher =
  /** It is about to be able to energise things. From now on it sends heartbeats. */
  | { type: 'heartbeat' }
  /** The user's code is about to run, so a refusal from now on is the image's fault. */
  | { type: 'loading-program' }
  /** Start-up is complete. */
  | { type: 'flying' }
  | { type: 'ending'; ending: Ending }
  | { type: 'refused'; reason: string };

export const HEARTBEAT_MS = 500;
