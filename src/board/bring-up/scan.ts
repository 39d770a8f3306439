import { hex, uint8 } from '../../../managers/core/bytes';
import type { Chip } from '../../../managers/core/chip';
import { Deadline } from '../../../managers/core/deadline';
import { type Port, portOn } from '../../../managers/core/port';
import type { Clock } from '../../../protos/clock';
import { messageOf, toHardwareError } from '../../../protos/errors';
import type { I2CBus } from '../../../protos/i2c-bus';
import { candidatesAt, identify } from './identify';

/** The mux channels that lead to a chip, outermost first. */
export type Route = readonly { mux: number; channel: number }[];

/** Something at an address: a chip, or else why it is not known. */
export type Sighting = { route: Route; address: number } & ({ chip: Chip } | { reason: string });

export interface BusScan {
  /** Each mux comes before what is behind it. */
  sightings: Sighting[];
  /** What cut the scan short, and any mux that could not be put back. */
  problems: string[];
}

/** The rest are reserved. A write to 0x00 would reach every chip. */
const ADDRESSES = Array.from({ length: 0x70 }, (_, index) => 0x08 + index);
const CHANNEL_COUNT = 8;
const NO_BYTES = new Uint8Array(0);
/** So many addresses in a row do not fail for reasons of their own. */
const FAILURES_OF_A_STUCK_BUS = 4;
const TRIES_TO_RESTORE = 3;

const muxAt = (address: number): Chip | undefined => candidatesAt(address).find(({ kind }) => kind === 'mux');

const describeRoute = (route: Route): string =>
  route
    .map(({ mux, channel }) => ` on channel ${channel} of ${hex(mux)}`)
    .reverse()
    .join('');

function whyUnknown(address: number): string {
  const names = candidatesAt(address).map(({ name }) => name);
  return names.length === 0
    ? 'no supported chip has this address, so it was not read'
    : `it does not read as ${names.join(' or ')} would`;
}

class Scanner implements BusScan {
  readonly sightings: Sighting[] = [];
  readonly problems: string[] = [];
  readonly #port: Port;
  readonly #signal: AbortSignal | undefined;

  constructor(port: Port, signal: AbortSignal | undefined) {
    this.#port = port;
    this.#signal = signal;
  }

  /** Scans what `route`, which is selected, adds to the bus. Chips further up answer here too, so they are not among `addresses`. */
  async segment(route: Route, addresses: readonly number[]): Promise<void> {
    const selections = new Map<number, number>();
    try {
      // Muxes are closed first, or what is on an open channel would seem to be here.
      const troubles = new Map<number, unknown>();
      for (const address of addresses.filter(muxAt)) {
        await this.#closeIfMux(address, selections).catch((error: unknown) => troubles.set(address, error));
      }
      const here = await this.#survey(route, addresses, (address) => {
        if (troubles.has(address)) throw toHardwareError(troubles.get(address));
        return selections.has(address);
      });
      const vacant = addresses.filter((address) => !here.some((sighting) => sighting.address === address));
      for (const { address } of here.filter(
        (sighting) => 'chip' in sighting && sighting.chip.kind === 'mux',
      )) {
        for (let channel = 0; channel < CHANNEL_COUNT; channel++) {
          const behind = [...route, { mux: address, channel }];
          if (await this.#select(address, 1 << channel)) await this.segment(behind, vacant);
          else this.problems.push(`nothing was scanned${describeRoute(behind)}: it cannot be selected.`);
        }
        await this.#select(address, 0);
      }
    } finally {
      // In reverse, since a mux may have been reached through one that was closed after it.
      for (const [address, selection] of [...selections].reverse()) await this.#restore(address, selection);
    }
  }

  async #survey(
    route: Route,
    addresses: readonly number[],
    isMux: (address: number) => boolean,
  ): Promise<Sighting[]> {
    const start = this.sightings.length;
    let failures = 0;
    for (const address of addresses) {
      this.#signal?.throwIfAborted();
      try {
        const answer = await this.#probe(address);
        failures = 0;
        if (typeof answer === 'string') this.sightings.push({ route, address, reason: answer });
        if (answer !== true) continue;
        // A mux would take a register's number as channels to connect.
        const mux = muxAt(address);
        const chip = mux ? (isMux(address) ? mux : undefined) : await identify(this.#port, address);
        this.sightings.push({ route, address, ...(chip ? { chip } : { reason: whyUnknown(address) }) });
      } catch (thrown) {
        const { kind, message } = toHardwareError(thrown);
        if (kind === 'bus-unavailable') throw thrown;
        if (++failures === FAILURES_OF_A_STUCK_BUS) {
          this.sightings.splice(1 - failures);
          throw new Error(`the scan stopped${describeRoute(route)}: ${message}`, { cause: thrown });
        }
        this.sightings.push({ route, address, reason: message });
      }
    }
    return this.sightings.slice(start);
  }

  /** Whether anything answers, or the advice for an address that a kernel driver owns. It sends no data. */
  async #probe(address: number): Promise<boolean | string> {
    try {
      await this.#port.transfer(address, NO_BYTES, 0);
      return true;
    } catch (thrown) {
      const { kind, message } = toHardwareError(thrown);
      if (kind === 'no-answer') return false;
      if (kind === 'busy') return message;
      throw thrown;
    }
  }

  /**
   * A mux gives the same byte at every read, and gives back what is written. Any other chip sees at most a lone
   * 0x00 and 0x01, which only move its register pointer. Records what a mux had selected.
   */
  async #closeIfMux(address: number, selections: Map<number, number>): Promise<void> {
    if ((await this.#probe(address)) !== true) return;
    const selection = await this.#readByte(address);
    if ((await this.#readByte(address)) !== selection) return;
    // Recorded first: a write that fails may still have landed.
    selections.set(address, selection);
    let isMux = await this.#select(address, 0);
    // Closed again even if it does not read back: a mux with a bad data line still obeys.
    if (isMux) isMux = await this.#select(address, 1).finally(() => this.#select(address, 0));
    if (!isMux) selections.delete(address);
  }

  async #readByte(address: number): Promise<number> {
    return uint8(await this.#port.transfer(address, NO_BYTES, 1), 0);
  }

  /** Resolves to whether the selection reads back. */
  async #select(mux: number, selection: number): Promise<boolean> {
    await this.#port.transfer(mux, Uint8Array.of(selection), 0);
    return (await this.#readByte(mux)) === selection;
  }

  async #restore(mux: number, selection: number): Promise<void> {
    for (let tries = 0; tries < TRIES_TO_RESTORE; tries++)
      if (await this.#select(mux, selection).catch(() => false)) return;
    this.problems.push(`the mux at ${hex(mux)} could not be put back as it was found. Cycle its power.`);
  }
}

/** Finds the chips on a bus and behind its muxes. It writes to no register, and leaves each mux as it was. */
export async function scanBus(bus: I2CBus, clock: Clock, signal?: AbortSignal): Promise<BusScan> {
  const deadline = new Deadline(clock);
  const scanner = new Scanner(portOn(bus, deadline), signal);
  await scanner.segment([], ADDRESSES).catch((error: unknown) => {
    scanner.problems.unshift(signal?.aborted ? 'the scan was interrupted.' : messageOf(error));
  });
  deadline.rest();
  return { sightings: scanner.sightings, problems: scanner.problems };
}
