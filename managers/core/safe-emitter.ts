import { EventEmitter } from 'node:events';
import type TypedEmitter from 'typed-emitter';
import type { EventMap } from 'typed-emitter';
import { messageOf } from '../../protos/errors';
import type { Logger } from '../../protos/logger';
import { callGuarded, guardLogger } from './logging';

/** Node's emitter, with typed events. */
const Emitter = EventEmitter as new <Events extends EventMap>() => TypedEmitter<Events>;

/** A typed emitter whose listeners cannot disturb it, or each other, by throwing. */
export class SafeEmitter<Events extends EventMap> extends Emitter<Events> {
  /** @internal */
  readonly logger: Logger;

  /** @internal */
  constructor(logger: Logger | undefined) {
    super();
    this.logger = guardLogger(logger);
  }

  /** @internal */
  protected announce<E extends keyof Events & string>(event: E, ...args: Parameters<Events[E]>): void {
    if (this.listenerCount(event) === 0) return;
    for (const listener of this.rawListeners(event)) {
      callGuarded(
        () => Reflect.apply(listener, this, args),
        (error) => this.logger.warn({ event }, `A '${event}' listener threw: ${messageOf(error)}`),
      );
    }
  }
}
