import type { KeyObject } from 'node:crypto';
import type { Duplex } from 'node:stream';
import type { Clock } from '../../protos/clock';
import { messageOf } from '../../protos/errors';
import type { Logger } from '../../protos/logger';
import { systemClock } from '../../protos/system-clock';
import { Layout, NackError, type OpsClient, type Selection } from '../ops/parameters';
import { Authenticator, reserveCounters } from './authentication';
import { Executor } from './executor';
import { encodeEvent, encodeRecord } from './messages';
import { MAX_COMMAND_BYTES } from './packet';
import { Session } from './session';
import { type LinkAddress, transportOf } from './tcp';
import { TransferTable } from './transfer-table';
import { Telemetry, u8 } from './wire';

/** How a craft is served. */
export interface ServeLinkOptions extends LinkAddress {
  /** From `loadKey`. With it, every command must be signed. Any address but loopback needs one. */
  key?: KeyObject;
  /** Where the replay counter is kept. Needed with a key. */
  dataDir?: string;
  /** The parameters of the housekeeping beacon. Default: no beacon. */
  beacon?: readonly Selection[];
  /** Default 1,000. */
  beaconPeriodMs?: number;
  /** Times the beacon and the clients. Default: real time, which suits a simulated craft too. */
  clock?: Clock;
  /** Told of dropped clients and failed authentication, once every ten seconds at most. */
  logger?: Logger;
}

/** A craft that is being served. */
export interface LinkServer {
  /** The TCP port, or 0 on a transport that has none. */
  readonly port: number;
  /** Stops listening and ends every connection. It does not wait for commands under way. */
  close(): Promise<void>;
}

const MAX_CLIENTS = 16;
const PATROL_PERIOD_MS = 1000;
const COMPLAINT_PERIOD_MS = 10_000;

function rateLimitedWarning(clock: Clock, logger: Logger | undefined): (reason: string) => void {
  let [quietUntilMs, skipped] = [-Infinity, 0];
  return (reason) => {
    if (clock.now() < quietUntilMs) {
      skipped++;
      return;
    }
    logger?.warn({ skipped }, `Link: ${reason}`);
    [quietUntilMs, skipped] = [clock.now() + COMPLAINT_PERIOD_MS, 0];
  };
}

async function beaconSampler(
  ops: OpsClient,
  beacon: readonly Selection[],
): Promise<() => Promise<Uint8Array>> {
  const layout = new Layout(await ops.dictionary(), beacon);
  if (layout.byteLength > MAX_COMMAND_BYTES) throw new RangeError('beacon: too large for one packet');
  return async () => {
    const reads = beacon.map((each) =>
      typeof each === 'string' ? ops.read(each) : ops.read(each.name, each.rows),
    );
    return encodeRecord(layout, (await Promise.all(reads)).flat());
  };
}

/** Serves any in-process craft to the ground. */
export async function serveLink(ops: OpsClient, options: ServeLinkOptions = {}): Promise<LinkServer> {
  const { key, dataDir, beacon = [], beaconPeriodMs = 1000, clock = systemClock, logger } = options;
  if (!(beaconPeriodMs >= 1))
    throw new RangeError(`beaconPeriodMs: expected 1 or more, got ${beaconPeriodMs}`);
  const transport = transportOf(options);
  if (!key && !(await transport.isLocal()))
    throw new Error(
      `${transport.name} is not loopback, so the link needs a key: give a key file or FLATSAT_KEY`,
    );
  let authenticator: Authenticator | undefined;
  if (key) {
    if (dataDir === undefined) throw new TypeError('dataDir: a link with a key keeps its counter there');
    authenticator = new Authenticator(key, await reserveCounters(dataDir, logger));
  }
  const sampleBeacon = await beaconSampler(ops, beacon);
  const transfers = new TransferTable(clock);
  const executor = new Executor(ops, beacon, transfers);
  await executor.refresh();

  const complain = rateLimitedWarning(clock, logger);
  const sessions = new Set<Session>();
  const stop = new AbortController();
  const broadcast = (parts: readonly Uint8Array[]): void => sessions.forEach((each) => each.broadcast(parts));

  const accept = (stream: Duplex): void => {
    const session = new Session(stream, { clock, executor, authenticator, complain });
    stream.on('close', () => sessions.delete(session));
    if (stop.signal.aborted) session.drop();
    if (sessions.add(session).size <= MAX_CLIENTS) return;
    // The oldest stranger makes way, so that idle connections cannot lock the operator out.
    const unwanted = [...sessions].find((each) => each.isStranger) ?? session;
    unwanted.drop(new NackError('busy', `the craft serves ${MAX_CLIENTS} clients at most`));
    sessions.delete(unwanted);
  };

  const repeat = async (periodMs: number, work: () => void | Promise<void>): Promise<void> => {
    for (;;) {
      await clock.sleep(periodMs, stop.signal);
      if (stop.signal.aborted) return;
      try {
        await work();
      } catch (error) {
        complain(messageOf(error));
      }
    }
  };

  const listener = await transport.listen(accept);
  const stopEvents = ops.onEvent((event) => {
    if (sessions.size > 0) broadcast(encodeEvent(event));
  });
  void repeat(PATROL_PERIOD_MS, () => {
    transfers.expire();
    sessions.forEach((each) => each.patrol());
  });
  if (beacon.length > 0) {
    void repeat(beaconPeriodMs, async () => {
      if (sessions.size > 0) broadcast([u8(Telemetry.beacon), await sampleBeacon()]);
    });
  }

  return {
    port: listener.port ?? 0,
    close: async () => {
      if (stop.signal.aborted) return;
      stop.abort();
      stopEvents();
      // The listener goes first, so that a client which reconnects cannot find the outgoing craft.
      const closed = listener.close();
      sessions.forEach((each) => each.drop());
      await closed;
    },
  };
}
