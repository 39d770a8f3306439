import { setTimeout as delay } from 'node:timers/promises';
import type { ConnectLinkOptions, LinkClient } from '../link';
import type { Frame, Status } from './browser/protocol';
import { CraftLink } from './craft-link';
import { History } from './history';
import { beaconTelemetry, numberOf, plottedOf, readTelemetry, statusOf, type Telemetry } from './status';

/** The sensors are read once a second. A simulation that is sped up needs more, or its plots would be scribbles. */
const [POLL_PERIOD_MS, SPED_UP_POLL_PERIOD_MS] = [500, 125];
/** However many tabs poll, the craft is asked no sooner than this share of a period. */
const LEAST_REFRESH_SHARE = 0.8;
/** After this a poll is answered with the old status and its age. */
const PATIENCE_MS = 1000;
const WATCHED_FOR_MS = 1500;

/** Knows how the craft is. It asks only when a tab does; in between, the beacon feeds the plots. */
export class Monitor {
  /** The connection, for commands. */
  readonly link: CraftLink;
  readonly #history = new History();
  #status: Status | undefined;
  #statusAtMs = 0;
  #askedAtMs = -Infinity;
  #refreshing: Promise<void> | undefined;
  #connectionCount = 0;

  constructor(options: ConnectLinkOptions) {
    this.link = new CraftLink(options, (client) => this.#listenTo(client));
  }

  /** Has the next poll ask the craft at once, so that a command's effect shows. */
  expire(): void {
    this.#askedAtMs = -Infinity;
  }

  /** The present status, and the history after `serial`. */
  async look(serial: number): Promise<Omit<Frame, 'cursor'> & { serial: number }> {
    const pollPeriodMs = (this.#status?.simulator?.speed ?? 1) > 1 ? SPED_UP_POLL_PERIOD_MS : POLL_PERIOD_MS;
    if (this.link.isConnected && performance.now() - this.#askedAtMs >= LEAST_REFRESH_SHARE * pollPeriodMs) {
      // A failure needs no report of its own: the status grows old, and the page marks it so.
      this.#refreshing ??= this.#refresh()
        .catch(() => undefined)
        .finally(() => (this.#refreshing = undefined));
    }
    if (this.#refreshing) await Promise.race([this.#refreshing, delay(PATIENCE_MS, null, { ref: false })]);
    return {
      ...this.#history.since(serial),
      serial: this.#history.serial,
      connectionCount: this.#connectionCount,
      isConnected: this.link.isConnected,
      status: this.#status,
      pollPeriodMs,
      statusAgeMs: Math.round(performance.now() - this.#statusAtMs),
    };
  }

  async #refresh(): Promise<void> {
    const askedAtMs = (this.#askedAtMs = performance.now());
    const { client } = this.link;
    const dictionary = await client.dictionary();
    const telemetry = await readTelemetry(client, dictionary);
    this.#record(telemetry);
    this.#status = statusOf(telemetry, dictionary);
    this.#statusAtMs = askedAtMs;
  }

  #record(of: Telemetry): void {
    const uptimeS = numberOf(of('uptime')[0]);
    if (uptimeS !== null) this.#history.addSample(uptimeS, numberOf(of('bootCount')[0]), plottedOf(of));
  }

  #listenTo(client: LinkClient): void {
    this.#connectionCount++;
    client.onEvent((event) => this.#history.addEvent(event));
    client.onConnection((isConnected) => {
      if (isConnected) this.#connectionCount++;
      else this.#history.addLoss();
    });
    client.onBeacon((beacon) => {
      // A beacon amid a refresh could be newer than its answers, and time would seem to run backwards.
      const isWatched =
        this.#refreshing !== undefined || performance.now() - this.#statusAtMs < WATCHED_FOR_MS;
      if (!isWatched) this.#record(beaconTelemetry(beacon));
    });
  }
}
