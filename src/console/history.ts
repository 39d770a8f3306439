import type { OnBoardEvent } from '../ops/parameters';
import type { Happening, Sample } from './browser/protocol';

/** As many as the plots show. */
export const MAX_SAMPLES = 400;
/** For the list and the plots' marks. */
export const MAX_HAPPENINGS = 200;

type Note = Pick<Happening, 'severity' | 'text' | 'mark'>;
type Values = Pick<Sample, 'rate' | 'field' | 'drive'>;

function markOf({ name, text }: OnBoardEvent): string | undefined {
  const device = /^(.+?) (?:has failed|is working again)/.exec(text)?.[1] ?? 'device';
  if (name === 'DeviceFault') return `${device} failed`;
  if (name === 'DeviceRecovered') return `${device} back`;
  if (name === 'ModeChanged') return / to (\w+)/.exec(text)?.[1] ?? 'mode';
  return name === 'Safed' || name === 'Tumbled' ? name : undefined;
}

function keep<T>(list: T[], item: T, most: number): void {
  if (list.push(item) > most) list.shift();
}

/** The recent past, which all tabs share, on one time axis that runs on through reboots. */
export class History {
  readonly #samples: Sample[] = [];
  readonly #happenings: Happening[] = [];
  /** Events wait here for the next sample, which ties their clock to the uptime. */
  readonly #unplaced: OnBoardEvent[] = [];
  #serial = 0;
  #boot: { count: number | null; uptimeS: number; atS: number; clockS: number } | undefined;

  /** The serial number of the latest sample or event. */
  get serial(): number {
    return this.#serial;
  }

  /** What came after `serial`. */
  since(serial: number): { samples: Sample[]; happenings: Happening[] } {
    const isNew = (item: { serial: number }): boolean => item.serial > serial;
    return { samples: this.#samples.filter(isNew), happenings: this.#happenings.filter(isNew) };
  }

  /** Adds a sample, unless this second of the craft's time has one. */
  addSample(uptimeS: number, bootCount: number | null, values: Values): void {
    let boot = (this.#boot ??= { count: bootCount, uptimeS, atS: 0, clockS: 0 });
    if (bootCount !== boot.count || uptimeS < boot.uptimeS) {
      boot = this.#boot = { count: bootCount, uptimeS, atS: this.#nowS + 1, clockS: 0 };
      this.#note({ severity: 'warning', text: 'The craft has rebooted', mark: 'Reboot' }, boot.atS);
    }
    boot.uptimeS = uptimeS;
    const atS = boot.atS + uptimeS;
    // An event's clock started some time before the boot. No event is later than now, which tells how long.
    for (const { timestamp } of this.#unplaced)
      boot.clockS = Math.max(boot.clockS, timestamp / 1000 - uptimeS - 1);
    this.#place((event) => boot.atS + event.timestamp / 1000 - boot.clockS);
    if (atS > this.#nowS || this.#samples.length === 0)
      keep(this.#samples, { serial: ++this.#serial, atS, ...values }, MAX_SAMPLES);
  }

  /** Adds an event from the craft. */
  addEvent(event: OnBoardEvent): void {
    keep(this.#unplaced, event, MAX_HAPPENINGS);
  }

  /** Breaks the plots' lines, so that none is drawn across the time that the craft was away. */
  addLoss(): void {
    const atS = this.#nowS + 0.5;
    this.#place(() => atS);
    this.#note({ severity: 'error', text: 'The link to the craft was lost' }, atS);
    keep(this.#samples, { serial: ++this.#serial, atS, rate: [], field: [], drive: [] }, MAX_SAMPLES);
  }

  get #nowS(): number {
    return this.#samples.at(-1)?.atS ?? 0;
  }

  #place(timeOf: (event: OnBoardEvent) => number): void {
    for (const event of this.#unplaced.splice(0)) {
      const { source, name, severity, text } = event;
      const subject = name === 'ModeChanged' ? `${source.endsWith('ADCS') ? 'ADCS' : 'Mode'}: ` : '';
      this.#note({ severity, text: subject + text, mark: markOf(event) }, timeOf(event));
    }
  }

  #note(note: Note, atS: number): void {
    keep(this.#happenings, { serial: ++this.#serial, atS, unixMs: Date.now(), ...note }, MAX_HAPPENINGS);
  }
}
