import type { Severity } from './dictionary';

/** Something that happened on board. */
export interface OnBoardEvent {
  /** Its ID in the dictionary. */
  id: number;
  /** The component that raised it, such as `cdh.scheduling.TimeAction`. */
  source: string;
  /** Its name within that component, such as `InvocationSuccess`. */
  name: string;
  /** How much it matters. */
  severity: Severity;
  /** What happened, in words. */
  text: string;
  /** An unsigned 32-bit detail, such as a row or a channel. */
  info: number;
  /** When, in milliseconds on the craft's clock. */
  timestamp: number;
}

const RECENT_EVENT_COUNT = 64;

/** Hands each value to every listener. One that throws disturbs neither the sender nor the others. */
export class Listeners<T> {
  readonly #listeners = new Set<{ listener: (value: T) => void }>();

  /** Adds a listener, and gives the function that removes it. */
  add(listener: (value: T) => void): () => void {
    const subscription = { listener };
    this.#listeners.add(subscription);
    return () => void this.#listeners.delete(subscription);
  }

  /** Calls every listener. */
  emit(value: T): void {
    for (const { listener } of [...this.#listeners]) {
      try {
        listener(value);
      } catch (error) {
        process.emitWarning(`A listener threw: ${String(error)}`);
      }
    }
  }
}

/** Carries events from components to the link and the loggers. */
export class EventBus extends Listeners<OnBoardEvent> {
  /** The latest events, oldest first. */
  readonly recent: OnBoardEvent[] = [];

  /** Remembers the event and calls every listener. */
  override emit(event: OnBoardEvent): void {
    if (this.recent.push(event) > RECENT_EVENT_COUNT) this.recent.shift();
    super.emit(event);
  }
}
