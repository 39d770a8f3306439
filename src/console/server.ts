import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { errorField, messageOf } from '../../protos/errors';
import { type ConnectLinkOptions, LinkError } from '../link';
import { Access, Refusal } from './access';
import { loadAssets } from './assets';
import { checked, createCalls, type Handler, type Notation } from './calls';
import { channelCsv } from './channels';
import { Monitor } from './monitor';
import { ProcedureRunner } from './procedure-runner';

/** How the console is served. */
export interface ConsoleOptions {
  /** Default 127.0.0.1. Any address but loopback needs a token. */
  host?: string;
  /** Any free port for 0. */
  port: number;
  /** With it, the page shows and does nothing until it is entered. */
  token?: string;
  /** Where the craft is. It need not be there yet. */
  link: ConnectLinkOptions;
  /** How values are written. */
  notation: Notation;
}

/** A console that is being served. */
export interface ConsoleServer {
  /** What to open in a browser. */
  readonly url: string;
  /** Ends any procedure, stops listening and hangs up. */
  close(): Promise<void>;
}

const MAX_REQUEST_BYTES = 131_072;
const MAX_CONNECTIONS = 128;
/** A tab that stops reading is dropped, with whatever was waiting for it. */
const STALL_LIMIT_MS = 60_000;

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

function begin(response: ServerResponse, status: number, type: string): ServerResponse {
  return response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` });
}

async function bodyOf(request: IncomingMessage): Promise<unknown> {
  // Another site's form can send no JSON, even from a browser that leaves out Origin.
  if (request.method !== 'POST' || !request.headers['content-type']?.startsWith('application/json'))
    throw new Refusal(400, 'expected a POST of JSON');
  if (!(Number(request.headers['content-length']) <= MAX_REQUEST_BYTES))
    throw new Refusal(413, `expected a stated length of ${MAX_REQUEST_BYTES} bytes at most`);
  return json(request).catch(() => {
    throw new Refusal(400, 'the request is not JSON');
  });
}

function refuse(response: ServerResponse, error: unknown): void {
  if (response.headersSent) {
    response.destroy();
    return;
  }
  const isInDoubt = error instanceof LinkError && error.kind !== 'unreachable';
  const text = messageOf(error) + (isInDoubt ? ', so it may or may not have been carried out' : '');
  const status = error instanceof Refusal ? error.status : error instanceof LinkError ? 502 : 409;
  begin(response, status, 'application/json').end(JSON.stringify({ error: text }));
}

/** Answers a download. A whole channel is held in memory for it, so there is one at a time. */
function createDownload(monitor: Monitor): (request: unknown, response: ServerResponse) => Promise<void> {
  const fetchCsv = checked({ id: z.number() }, ({ id }) => channelCsv(monitor.link.client, id));
  let isBusy = false;
  return async (request, response) => {
    if (isBusy) throw new Refusal(429, 'another download is under way');
    isBusy = true;
    try {
      await pipeline(await fetchCsv(request), begin(response, 200, 'text/csv'));
    } finally {
      isBusy = false;
    }
  };
}

async function listen(server: Server, address: string, port: number): Promise<string> {
  await once(server.listen(port, address), 'listening').catch((error: unknown) => {
    const reason = errorField(error, 'code') === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
    throw new Error(`cannot serve the console on port ${port} of ${address}: ${reason}`, { cause: error });
  });
  const name = ['0.0.0.0', '::'].includes(address) ? hostname() : isIPv6(address) ? `[${address}]` : address;
  return `http://${name}:${(server.address() as AddressInfo).port}/`;
}

/** Serves the bench console. All tabs share one connection to the craft, and nothing is queued for any of them. */
export async function serveConsole(options: ConsoleOptions): Promise<ConsoleServer> {
  const { host = '127.0.0.1', port, token } = options;
  // Node takes an empty host to mean every address.
  if (host === '') throw new TypeError('the console needs a host name or an address, and got nothing');
  const { address } = await lookup(host).catch((error: unknown) => {
    throw new Error(`cannot serve the console on ${host}: no such host`, { cause: error });
  });
  const access = new Access(host, address, token);
  const assets = await loadAssets();
  const server = createServer().setTimeout(STALL_LIMIT_MS);
  server.maxConnections = MAX_CONNECTIONS;
  const url = await listen(server, address, port);

  const monitor = new Monitor(options.link);
  const runner = new ProcedureRunner();
  const download = createDownload(monitor);
  const calls = new Map<string, Handler>(Object.entries(createCalls(monitor, runner, options.notation)));

  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<unknown> => {
    access.checkSource(request.headers);
    const [path = ''] = (request.url ?? '').split('?');
    const asset = assets.get(path);
    if (asset) return begin(response, 200, asset.type).end(asset.content);
    const name = /^\/api\/(\w+)$/.exec(path)?.[1] ?? '';
    const call = calls.get(name);
    if (!call && name !== 'csv') throw new Refusal(404, 'there is no such page');
    access.checkToken(request.headers);
    const body = await bodyOf(request);
    if (!call) return download(body, response);
    const result = JSON.stringify(await call(body));
    return begin(response, 200, 'application/json').end(result);
  };
  server.on('request', (request, response) => {
    answer(request, response).catch((error: unknown) => refuse(response, error));
  });

  return {
    url,
    close: async () => {
      server.close().closeAllConnections();
      await runner.stop();
      await monitor.link.close();
    },
  };
}
