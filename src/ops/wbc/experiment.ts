import type { Clock } from '../../../protos/clock';
import { type Adcs, ADCS_CYCLE_MS } from '../adcs/adcs';
import type { CoilLease } from '../adcs/mode-owner';
import { type Invalid, invalid, isInvalid } from '../parameters/declarations';
import { control } from './control';
import {
  Determination,
  type Estimates,
  type FindAttitude,
  nothing,
  type Readings,
  readSensors,
} from './determination';
import { SLOT_COUNT, SLOT_MS, type WbcSettings } from './settings';

/** The parts of a cycle, in the order that they run within one slot. */
export const STAGES = ['read', 'determination', 'control', 'write', 'sync'] as const;

type Stage = (typeof STAGES)[number];

const CYCLE_MS = SLOT_COUNT * SLOT_MS;
/** A synced cycle starts this long after the ADCS's, whose readings of the bus currents then show the coils on. */
const SYNCED_LAG_MS = 100;

/** What a run of the experiment needs. */
export interface ExperimentParts {
  clock: Clock;
  adcs: Adcs;
  lease: CoilLease;
  settings: WbcSettings;
  /** The standard gain of the B-dot laws, in N·m·s. */
  gain: number;
  findAttitude: FindAttitude;
  /** Called as each cycle starts. */
  onStart: () => void;
  /** Called when each cycle's stages have run. */
  onEnd: () => void;
}

/** One run of the experiment, from entering WBC mode until its lease on the coils ends. */
export class Experiment {
  readings: Readings;
  estimates: Estimates;
  /** The law's latest output, or why it has none. */
  output: number[] | Invalid = [];
  cycleCount = 0;
  determinationCount = 0;
  controlCount = 0;
  cycleStartMs = 0;
  /** The ADCS's cycles less the experiment's, between the last two syncs. */
  executionCountDelta: number | Invalid = invalid('there have not been two syncs');
  /** When each stage of the last whole cycle ended, from its start. */
  stageEndsMs: Partial<Record<Stage, number>> = {};

  readonly #parts: ExperimentParts;
  readonly #determination: Determination;
  #nextStartMs: number;
  #leadAtSync: number | undefined;

  constructor(parts: ExperimentParts) {
    const blank = nothing(invalid('nothing has been read yet'));
    this.readings = blank.readings;
    this.estimates = blank.estimates;
    this.#parts = parts;
    this.#determination = new Determination(parts.settings, parts.findAttitude);
    this.#nextStartMs = parts.clock.now();
  }

  /** Resolves once the lease has ended. */
  async run(): Promise<void> {
    const { clock, onStart, onEnd } = this.#parts;
    do {
      // After a stall, missed cycles are skipped.
      if (clock.now() - this.#nextStartMs >= CYCLE_MS) this.#nextStartMs = clock.now();
      this.cycleStartMs = this.#nextStartMs;
      this.#nextStartMs += CYCLE_MS;
      this.cycleCount++;
      const stageEndsMs: typeof this.stageEndsMs = {};
      onStart();
      for (const [stage, slot] of this.#timetable()) {
        if (!(await this.#waitUntil(this.cycleStartMs + slot * SLOT_MS))) return;
        await this.#stages[stage]();
        stageEndsMs[stage] = clock.now() - this.cycleStartMs;
      }
      this.stageEndsMs = stageEndsMs;
      onEnd();
    } while (await this.#waitUntil(this.#nextStartMs));
  }

  readonly #stages: Record<Stage, () => void | Promise<void>> = {
    read: () =>
      this.#parts.lease.whileOff(async () => {
        this.readings = await readSensors(this.#parts.adcs.sensors, this.#parts.settings.sensorSelect.get());
      }),
    determination: () => {
      this.estimates = this.#determination.update(this.readings);
      this.determinationCount++;
    },
    control: () => {
      const { settings, gain, adcs } = this.#parts;
      this.output = control(settings, this.estimates, { gain, maxDipole: adcs.owner.coils.set.maxDipole() });
      this.controlCount++;
    },
    write: () => this.#parts.lease.drive(isInvalid(this.output) ? [] : this.output),
    sync: () => {
      const { count, startMs } = this.#parts.adcs.execution;
      const behindMs = (startMs + SYNCED_LAG_MS - this.#nextStartMs) % ADCS_CYCLE_MS;
      // The cycle is stretched, since a shortened one would lose its last slots. Timer jitter is only trimmed.
      this.#nextStartMs += behindMs < -SLOT_MS ? behindMs + ADCS_CYCLE_MS : behindMs;
      const lead = count - this.cycleCount;
      if (this.#leadAtSync !== undefined) this.executionCountDelta = lead - this.#leadAtSync;
      this.#leadAtSync = lead;
    },
  };

  #timetable(): [Stage, slot: number][] {
    const { settings } = this.#parts;
    const stages: [Stage, number][] = [
      ['read', settings.sensorReadOffset.get()],
      ['determination', settings.determinationUpdateOffset.get()],
      ['control', settings.controlUpdateOffset.get()],
      ['write', settings.mtqWriteOffset.get()],
    ];
    // This offset alone can reach into later cycles.
    const syncSlot = settings.syncUpdateOffset.get();
    const dueCycle = this.cycleCount - Math.floor(syncSlot / SLOT_COUNT);
    if (settings.syncEnable.get() === 1 && dueCycle > 0 && dueCycle % settings.syncPeriod.get() === 0)
      stages.push(['sync', syncSlot % SLOT_COUNT]);
    return stages.sort((a, b) => a[1] - b[1]);
  }

  /** False if the lease has ended. */
  async #waitUntil(timeMs: number): Promise<boolean> {
    const { clock, lease } = this.#parts;
    if (timeMs > clock.now()) await clock.sleep(timeMs - clock.now(), lease.ended);
    return !lease.ended.aborted;
  }
}
