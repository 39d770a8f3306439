import type { Random } from '../../math/random';
import { nearestName } from '../../nearest-name';

/** Each fault that the simulator can inject, and what it does. */
export const FAULT_KINDS = Object.freeze({
  absent: 'not fitted: the same as unplug',
  unplug: 'loses power and does not answer; comes back with its defaults',
  nack: 'does not answer but keeps its power, so a coil holds its level',
  hang: 'transfers do not end; the first one reaches the chip late, when the fault does',
  slow: 'each transfer takes 20 ms',
  flaky: 'some transfers fail',
  bitflip: 'some transfers have one bit flipped',
  zeros: 'every byte read is 0x00',
  ones: 'every byte read is 0xFF',
  'stuck-bus': 'holds SDA low, so every transfer on its bus fails',
  brownout: 'resets to its defaults once, silently',
  'latch-up': 'does not answer until its power has been cycled',
  freeze: 'its output stops changing',
  outlier: 'some samples are wild',
  saturate: 'its output is at the end of its range',
  impossible: 'reports a temperature of 150 °C',
  offset: 'a magnet beside a magnetometer adds 200 µT',
  mirrored: 'a sensor’s x axis is the wrong way round',
  reversed: 'a coil is wired backwards',
  open: 'a coil or burn wire is broken, though its driver works',
  short: 'a coil is shorted, and its driver reports over-current',
  'low-voltage': 'the rail that a power monitor measures sags by a fifth',
  'stuck-on': 'a pin is asserted, whatever is written',
  'stuck-off': 'a pin is released, whatever is written',
});

/** The name of a fault. */
export type FaultKind = keyof typeof FAULT_KINDS;

/** A fault to inject. As text it is `DEVICE:KIND[@START][+DURATION][~PROBABILITY]`, such as `imu:unplug@5m+30s`. */
export interface Fault {
  /** The device's name in the board file. */
  device: string;
  /** What goes wrong. */
  kind: FaultKind;
  /** When it begins, on the simulation's clock. Default: now. */
  atMs?: number;
  /** Default: for ever. */
  durationMs?: number;
  /** For `flaky`, `bitflip` and `outlier`: the chance for each transfer or sample. Default 0.1. */
  probability?: number;
}

const MS_PER_UNIT: Readonly<Record<string, number>> = {
  ms: 1,
  '': 1000,
  s: 1000,
  m: 60e3,
  min: 60e3,
  h: 3600e3,
};
const TIME = String.raw`(\d+(?:\.\d+)?)(ms|s|min|m|h|)`;
const FAULT_TEXT = new RegExp(String.raw`^(.+):([a-z-]+)(?:@${TIME})?(?:\+${TIME})?(?:~([\d.]+))?$`, 'i');

/** Reads a fault written as text, and checks one written either way. */
export function parseFault(fault: Fault | string): Fault {
  if (typeof fault !== 'string') return checked(fault);
  const [, device, kind = '', at, atUnit, duration, durationUnit, probability] =
    FAULT_TEXT.exec(fault.trim()) ?? [];
  if (device === undefined) {
    throw new TypeError(
      `fault "${fault}": expected DEVICE:KIND[@START][+DURATION][~PROBABILITY], such as imu:absent or mag:unplug@5m+30s`,
    );
  }
  const toMs = (amount?: string, unit = ''): number | undefined =>
    amount === undefined ? undefined : Number(amount) * (MS_PER_UNIT[unit.toLowerCase()] ?? NaN);
  return checked({
    device,
    kind: kind.toLowerCase() as FaultKind,
    atMs: toMs(at, atUnit),
    durationMs: toMs(duration, durationUnit),
    probability: probability === undefined ? undefined : Number(probability),
  });
}

function checked(fault: Fault): Fault {
  const { device, kind, atMs = 0, durationMs = 0, probability = 0 } = fault;
  const refuse = (reason: string): TypeError => new TypeError(`fault on ${device}: ${reason}`);
  if (!Object.hasOwn(FAULT_KINDS, kind)) {
    const kinds = Object.keys(FAULT_KINDS);
    const guess = typeof kind === 'string' && nearestName(kind, kinds);
    throw refuse(
      `unknown kind ${kind}; expected one of ${kinds.join(', ')}.${guess ? ` Did you mean ${guess}?` : ''}`,
    );
  }
  if (!(atMs >= 0 && durationMs >= 0)) throw refuse('expected atMs and durationMs of 0 or more');
  if (!(probability >= 0 && probability <= 1)) throw refuse('expected a probability from 0 to 1');
  return fault;
}

/** The faults that one device has now. */
export class ActiveFaults {
  readonly #random: Random;
  #faults: Fault[] = [];

  constructor(random: Random) {
    this.#random = random;
  }

  get isEmpty(): boolean {
    return this.#faults.length === 0;
  }

  get kinds(): FaultKind[] {
    return this.#faults.map(({ kind }) => kind);
  }

  has(kind: FaultKind): boolean {
    return !this.isEmpty && this.#faults.some((fault) => fault.kind === kind);
  }

  /** Whether an intermittent fault happens this time. */
  strikes(kind: FaultKind): boolean {
    return (
      !this.isEmpty &&
      this.#faults.some((fault) => fault.kind === kind && this.#random.uniform() < (fault.probability ?? 0.1))
    );
  }

  add(fault: Fault): void {
    this.#faults.push(fault);
  }

  removeKind(kind: FaultKind): void {
    this.#faults = this.#faults.filter((fault) => fault.kind !== kind);
  }

  remove(fault: Fault): void {
    this.#faults = this.#faults.filter((other) => other !== fault);
  }
}
