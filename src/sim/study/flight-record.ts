import type { FlightEvent, FlightSample } from './flight';

const MAX_SAMPLES = 4000;
const MAX_EVENTS = 5000;

/** Keeps enough of a flight to plot it, in bounded memory however long it lasts. */
export class FlightRecord {
  /** The earliest events. */
  readonly events: FlightEvent[] = [];
  /** How many more there were. */
  droppedEventCount = 0;
  #samples: FlightSample[] = [];
  #last: FlightSample | undefined;
  #stride = 1;
  #seenCount = 0;

  /** Evenly thinned, and always with the last one. */
  get samples(): FlightSample[] {
    return this.#last && this.#last !== this.#samples.at(-1) ? [...this.#samples, this.#last] : this.#samples;
  }

  /** For `flyDetumble`. */
  readonly onSample = (sample: FlightSample): void => {
    this.#last = sample;
    if (this.#seenCount++ % this.#stride !== 0) return;
    if (this.#samples.push(sample) < MAX_SAMPLES) return;
    this.#samples = this.#samples.filter((_, i) => i % 2 === 0);
    this.#stride *= 2;
  };

  /** For `flyDetumble`. */
  readonly onEvent = (event: FlightEvent): void => {
    if (this.events.length < MAX_EVENTS) this.events.push(event);
    else this.droppedEventCount++;
  };
}
