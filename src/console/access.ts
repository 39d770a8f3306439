import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isLoopback } from '../link/tcp';

/** A request that is turned away with an HTTP status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Decides who may talk to the console. */
export class Access {
  readonly #isLocal: boolean;
  readonly #names: readonly string[];
  readonly #tokenDigest: Buffer | undefined;

  /** `address` is what `host` resolves to. Throws if it is not loopback and there is no token. */
  constructor(host: string, address: string, token: string | undefined) {
    this.#isLocal = isLoopback(address);
    if (!this.#isLocal && !token)
      throw new Error(`${host} is not loopback, so the console needs a token: give --console-token-file`);
    const ownNames = this.#isLocal ? [] : [hostname(), `${hostname()}.local`];
    this.#names = ['localhost', host, ...ownNames].map((name) => name.toLowerCase());
    this.#tokenDigest = token ? digestOf(`Bearer ${token}`) : undefined;
  }

  /** Refuses a name that another site could have pointed here, and any request from another site's page. */
  checkSource({ host = '', origin }: IncomingHttpHeaders): void {
    // Any port will do, since an SSH tunnel may change it.
    const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
    const name = bracketed ?? plain ?? '';
    const isOurs = isIP(name) ? !this.#isLocal || isLoopback(name) : this.#names.includes(name);
    if (!isOurs) throw new Refusal(403, 'the console does not answer to this host name; use its address');
    if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`)
      throw new Refusal(403, 'the console takes no request from another site');
  }

  /** Refuses a call that lacks the token, if there is one. */
  checkToken({ authorization = '' }: IncomingHttpHeaders): void {
    if (this.#tokenDigest && !timingSafeEqual(this.#tokenDigest, digestOf(authorization)))
      throw new Refusal(401, 'the console needs its token');
  }
}
