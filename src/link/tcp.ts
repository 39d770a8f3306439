import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type AddressInfo, BlockList, createServer, isIPv6, Socket } from 'node:net';
import { errorField, messageOf } from '../../protos/errors';
import type { Transport } from './transport';

/** Where the link is unless told otherwise. */
export const DEFAULT_HOST = '127.0.0.1';
/** The link's usual TCP port. */
export const DEFAULT_PORT = 7350;

/** Where a link is. */
export interface LinkAddress {
  /** Default 127.0.0.1. */
  host?: string;
  /** Default 7350. A server takes any free port for 0. */
  port?: number;
  /** Carries the packets in place of TCP. */
  transport?: Transport;
}

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use; is another craft running?',
  EADDRNOTAVAIL: 'this computer has no such address',
  ECONNREFUSED: 'nothing is listening there; is `flatsat run` running?',
  ENOTFOUND: 'no such host',
};

const reasonOf = (error: unknown): string => REASONS[String(errorField(error, 'code'))] ?? messageOf(error);

/** Whether a numeric address leads only to this computer. */
export function isLoopback(address: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return loopback.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

/** The transport that an address means. */
export function transportOf({ host = DEFAULT_HOST, port = DEFAULT_PORT, transport }: LinkAddress): Transport {
  if (transport) return transport;
  // Node takes an empty host to mean every address.
  if (host === '') throw new TypeError('host: expected a name or an address, got nothing');
  const name = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const cannotListen = (error: unknown): never => {
    throw new Error(`cannot listen on ${name}: ${reasonOf(error)}`, { cause: error });
  };
  // Looked up once, so that the address which was judged is the one that is bound.
  let lookedUp: Promise<{ address: string }> | undefined;
  const listeningAddress = async (): Promise<string> =>
    (await (lookedUp ??= lookup(host).catch(cannotListen))).address;

  return {
    name,
    isLocal: async () => isLoopback(await listeningAddress()),
    listen: async (accept) => {
      const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 }, accept);
      await once(server.listen(port, await listeningAddress()), 'listening').catch(cannotListen);
      // A failed accept, as when file descriptors run out, must not end the flight.
      server.on('error', () => undefined);
      return { port: (server.address() as AddressInfo).port, close: () => void server.close() };
    },
    connect: async (signal) => {
      const socket = new Socket().setNoDelay(true);
      try {
        await once(socket.connect({ host, port }), 'connect', { signal });
        return socket;
      } catch (error) {
        socket.destroy();
        throw new Error(signal.aborted ? 'no answer' : reasonOf(error), { cause: error });
      }
    },
  };
}
