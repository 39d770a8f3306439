import { systemClock } from '../../protos/system-clock';
import { connectLink, type ConnectLinkOptions, type LinkClient, LinkError } from '../link';

const RETRY_MS = 250;

/** The console's one connection. The craft may boot after the console does, and any number of times. */
export class CraftLink {
  readonly #stop = new AbortController();
  readonly #connecting: Promise<void>;
  #client: LinkClient | undefined;

  /** `onClient` is called once, when the craft first answers. */
  constructor(options: ConnectLinkOptions, onClient: (client: LinkClient) => void) {
    this.#connecting = this.#connect(options, onClient);
  }

  /** Whether the craft can be reached now. */
  get isConnected(): boolean {
    return this.#client?.isConnected === true;
  }

  /** The client. Throws while the craft is away. */
  get client(): LinkClient {
    if (this.#client?.isConnected) return this.#client;
    throw new LinkError('unreachable', 'the craft is not connected');
  }

  /** Hangs up for good. */
  async close(): Promise<void> {
    this.#stop.abort();
    await this.#connecting;
    await this.#client?.close();
  }

  async #connect(options: ConnectLinkOptions, onClient: (client: LinkClient) => void): Promise<void> {
    while (!this.#client && !this.#stop.signal.aborted) {
      // A click must fail now, and not wait to drive a coil whenever the craft comes back.
      this.#client = await connectLink({ ...options, reconnectMs: 0 }).catch(() => undefined);
      if (this.#client) onClient(this.#client);
      else await systemClock.sleep(RETRY_MS, this.#stop.signal);
    }
  }
}
