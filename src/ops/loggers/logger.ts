import { messageOf } from '../../../protos/errors';
import type { Core } from '../core';
import { type Field, invalid, type Parameter, type RaiseEvent, type Sampler } from '../parameters';
import { demand } from '../parameters/describe';
import { CHANNEL_COUNT, type Claim, MAX_LAYOUT_LENGTH, refuseAsNack } from '../storage';
import { TaskQueue } from '../storage/task-queue';
import { packText, textSpec } from '../text';
import { layoutTag, MAX_LAYOUT_NAME_LENGTH } from './layout-tag';

/** What a logger stores, and where. */
export interface LoggerOptions {
  /** It becomes `cdh.logging.NAME`. */
  name: string;
  /** Its channel at boot. */
  channelId: number;
  /** Names the layout of its rows, with a version, such as `heater/1`. At most 31 ASCII characters. */
  layout: string;
  /** The full names of the parameters in a row, which must be declared already. Boot count and time come first. */
  parameters: readonly string[];
  /** Whether it logs from boot. Default false. */
  enabled?: boolean;
  /** The rows that its circular channel holds. Default 65,535. */
  maxRows?: number;
}

const TIME_COLUMNS = ['core.Counters.bootCount', 'core.OBT.uptime', 'core.OBT.time'];

/**
 * Stores rows of parameters in a channel. A cycle samples a row and hands it to storage in one go, so a Set can only
 * fall between cycles, and a row that was sampled is stored.
 */
export class ChannelLogger {
  readonly #core: Core;
  readonly #options: LoggerOptions;
  readonly #sampler: Sampler;
  readonly #tag: string;
  readonly #enabled: Parameter<number>;
  readonly #failed: RaiseEvent;
  readonly #moves = new TaskQueue();
  #channelId: number;
  #claim: Claim | undefined;
  #isFailing = false;

  private constructor(core: Core, options: LoggerOptions) {
    const source = `cdh.logging.${options.name}`;
    const isNameValid = new RegExp(`^[ -~]{1,${MAX_LAYOUT_NAME_LENGTH}}$`).test(options.layout);
    demand(isNameValid, source, `layout must be 1 to ${MAX_LAYOUT_NAME_LENGTH} ASCII characters`);
    const columns = [...TIME_COLUMNS, ...options.parameters];
    const component = core.registry.component(source);
    this.#core = core;
    this.#options = options;
    this.#channelId = options.channelId;
    this.#sampler = core.registry.sampler(columns);
    this.#tag = layoutTag(options.layout, this.#sampler.layout);
    // Throws for a channel that does not exist.
    core.storage.status(options.channelId);

    this.#enabled = component.parameter('enabled', {
      type: 'flag',
      default: Number(options.enabled ?? false),
      description: 'Whether it logs, from its next cycle on.',
      // Disabling takes its turn too, or it would overtake an earlier Set that is still claiming the channel.
      set: ([isEnabled]) => (isEnabled ? this.#moveTo() : this.#moves.run(() => Promise.resolve())),
    });
    component.parameter('channelId', {
      type: 'uint16',
      range: [1, CHANNEL_COUNT],
      default: options.channelId,
      description:
        'The channel that it claims. A new one must be unclaimed, and empty or of the same layout.',
      get: () => this.#channelId,
      set: ([channelId]) => this.#moveTo(channelId),
    });
    component.parameter('AbsRowsLogged', {
      type: 'uint32',
      description: 'The rows ever written to its channel. A reboot or a wipe does not reset it.',
      get: () => core.storage.status(this.#channelId).absoluteRows >>> 0,
    });
    component.parameter('layout', {
      ...textSpec(MAX_LAYOUT_LENGTH),
      description: 'The tag that it stores with its rows.',
      get: () => packText(this.#tag, MAX_LAYOUT_LENGTH),
    });
    component.parameter('columns', {
      type: 'uint16',
      hex: true,
      rows: columns.length,
      description: 'The IDs of the parameters in its rows, in order.',
      get: (row) => core.registry.lookUp(columns[row] ?? '')?.id ?? invalid('no such row'),
    });
    this.#failed = component.event('LogError', {
      severity: 'error',
      description:
        'Rows are not being stored. It is raised once until they are again. The info is the channel.',
    });
  }

  /** Declares a logger and claims its channel. If that is refused it says so, and tries again with each row. */
  static async add(core: Core, options: LoggerOptions): Promise<ChannelLogger> {
    const logger = new ChannelLogger(core, options);
    await logger.#moveTo().catch((error: unknown) => logger.#report(error));
    return logger;
  }

  /** Runs one cycle, without waiting for the disk. Fields that `includes` turns down are stored as invalid. */
  log(includes?: (field: Field) => boolean): void {
    if (this.#enabled.get() === 0) return;
    const row = this.#sample(includes);
    const stored = this.#claim?.append(row) ?? this.#moveTo().then(() => this.#claim?.append(row));
    stored.then(
      () => (this.#isFailing = false),
      (error: unknown) => this.#report(error),
    );
  }

  #sample(includes: ((field: Field) => boolean) | undefined): Uint8Array {
    const row = this.#sampler.sample();
    if (!includes) return row;
    const { layout } = this.#sampler;
    const readings = layout.readings(row);
    return layout.encode((field, index) => {
      const reading = readings[index];
      return reading?.valid && includes(field) ? reading.raw : invalid('not logged');
    });
  }

  /** Claims the new channel before it lets go of the old one, so that a refusal changes nothing. */
  #moveTo(wanted?: number): Promise<void> {
    return this.#moves.run(async () => {
      const [channelId, previous] = [wanted ?? this.#channelId, this.#claim];
      if (previous?.channelId === channelId) return;
      const { name: owner, maxRows } = this.#options;
      const format = { owner, maxRows, rowLength: this.#sampler.layout.byteLength, layout: this.#tag };
      this.#claim = await this.#core.storage.claim(channelId, format).catch(refuseAsNack);
      this.#channelId = channelId;
      await previous?.release();
    });
  }

  #report(error: unknown): void {
    if (this.#isFailing) return;
    // Set first: the event logger is about to try to store this very event.
    this.#isFailing = true;
    this.#failed(messageOf(error), this.#channelId);
  }
}

/** Declares a logger that stores a row every `periodMs` while it is enabled. */
export async function addPeriodicLogger(
  core: Core,
  options: LoggerOptions & { periodMs: number },
): Promise<void> {
  const logger = await ChannelLogger.add(core, options);
  core.tasks.every(options.periodMs, () => logger.log());
}
