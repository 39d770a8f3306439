import type { MagnetometerProto } from '../../protos/magnetometer';
import type { Reading, Vec3 } from '../../protos/reading';
import { add, distance, norm, scale, ZERO } from '../math/vector';

// Scale errors of 7 % part two good sensors by several µT. The gap between these keeps the choice steady.
const JOIN_WITHIN_UT = 10;
const LEAVE_BEYOND_UT = 20;
/** Each change of source costs a cycle, so one that keeps dropping out waits before it counts again. */
const CYCLES_TO_REJOIN = 5;
const EARTH_FIELD_UT = { least: 15, most: 67 };
const SWITCH_MARGIN_UT = 10;

interface Source {
  device: MagnetometerProto;
  reading: Reading<Vec3>;
  /** Good cycles in a row. */
  streak: number;
  /** A running mean of how far its magnitude lies outside the Earth's. */
  implausibilityUt: number;
}

export interface VotedField {
  field: Reading<Vec3>;
  /** False if it comes from other magnetometers than the last one did. */
  isContinuous: boolean;
  /** The magnetometers that answered, but disagree with those in use. */
  outvoted: string[];
}

/** Reads redundant magnetometers, and averages the largest group that agrees. */
export class FieldVoter {
  /** How long the coils must have been off before `read`, beyond their settling time. */
  readonly maxSampleAgeMs: number;
  readonly #sources: Source[];
  #inUse: Source[] = [];

  constructor(magnetometers: readonly MagnetometerProto[]) {
    this.maxSampleAgeMs = Math.max(0, ...magnetometers.map((device) => device.maxSampleAgeMs));
    this.#sources = magnetometers.map((device) => ({
      device,
      reading: { value: ZERO, timestamp: 0 },
      streak: 0,
      implausibilityUt: 0,
    }));
  }

  /** Null if no magnetometer gave an unsaturated reading. */
  async read(): Promise<VotedField | null> {
    const readings = await Promise.all(this.#sources.map(({ device }) => device.getMagneticField()));
    const live = this.#sources.filter((source, index) => record(source, readings[index]));
    if (live.length === 0) return null;

    const previous = this.#inUse;
    const steady = live.filter((source) => previous.includes(source) || source.streak >= CYCLES_TO_REJOIN);
    const voters = steady.length > 0 ? steady : live;
    const chosen = (this.#inUse = voters.length === 1 ? voters : this.#elect(voters));
    return {
      field: mean(chosen),
      isContinuous: chosen.length === previous.length && chosen.every((source) => previous.includes(source)),
      outvoted: voters.filter((source) => !chosen.includes(source)).map(({ device }) => device.name),
    };
  }

  /** The largest group wins. Between equals: the more Earth-like field, with a margin for the group in use. */
  #elect(voters: Source[]): Source[] {
    const isInUse = (source: Source): boolean => this.#inUse.includes(source);
    const agree = (a: Source, b: Source): boolean =>
      distance(a.reading.value, b.reading.value) <=
      (isInUse(a) && isInUse(b) ? LEAVE_BEYOND_UT : JOIN_WITHIN_UT);
    const candidates = voters.map((centre) => ({
      group: voters.filter((other) => agree(centre, other)),
      doubt: centre.implausibilityUt - (isInUse(centre) ? SWITCH_MARGIN_UT : 0),
    }));
    candidates.sort((a, b) => b.group.length - a.group.length || a.doubt - b.doubt);
    return candidates[0]?.group ?? [];
  }
}

function record(source: Source, reading: Reading<Vec3> | null | undefined): boolean {
  if (!reading || reading.saturated) {
    source.streak = 0;
    return false;
  }
  const size = norm(reading.value);
  const excessUt = Math.max(0, size - EARTH_FIELD_UT.most, EARTH_FIELD_UT.least - size);
  source.implausibilityUt += 0.1 * (excessUt - source.implausibilityUt);
  source.reading = reading;
  source.streak++;
  return true;
}

function mean(sources: readonly Source[]): Reading<Vec3> {
  let value = ZERO;
  let timestamp = 0;
  for (const { reading } of sources) {
    value = add(value, reading.value);
    timestamp += reading.timestamp;
  }
  return { value: scale(value, 1 / sources.length), timestamp: timestamp / sources.length };
}
