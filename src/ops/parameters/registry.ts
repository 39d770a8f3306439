import type { Clock } from '../../../protos/clock';
import { checkArgument, checkIndex, checkRows, checkUplink, isSpanWithin, rawValuesOf } from './checks';
import { CHANNEL_CONTENT, type OpsClient, type TransferOptions } from './client';
import type {
  ActionDeclaration,
  BlockDeclaration,
  Component,
  EventDeclaration,
  Parameter,
  ParameterDeclaration,
  RaiseEvent,
} from './declarations';
import { demand, describeEntry, describeValue, ROW_LIMITS } from './describe';
import {
  Catalog,
  type Dictionary,
  type DictionaryEntry,
  type EntryInfo,
  type RowReading,
  SEVERITIES,
} from './dictionary';
import { EventBus, type OnBoardEvent } from './events';
import { Layout, type Sampler, type Selection } from './layout';
import { LiveParameter } from './live-parameter';
import { refusingAs } from './nack';
import type { RawOf, RawValue, Span, ValueType } from './values';

function declared<T>(members: ReadonlyMap<number, T>, { id, name }: EntryInfo): T {
  const member = members.get(id);
  if (member === undefined) throw new Error(`${name} is in the dictionary, but nothing serves it`);
  return member;
}

/** Everything that a craft's components declare. It is also the craft's in-process client. */
export class Registry implements OpsClient {
  readonly #clock: Clock;
  readonly #catalog = new Catalog();
  readonly #events = new EventBus();
  readonly #parameters = new Map<number, LiveParameter>();
  readonly #actions = new Map<number, ActionDeclaration>();
  readonly #blocks = new Map<number, BlockDeclaration>();

  /** `clock` stamps the events. */
  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Starts or continues the component with this name, such as `payload.Camera`. */
  component(source: string): Component {
    return {
      parameter: <T extends ValueType>(name: string, declaration: ParameterDeclaration<T>) => {
        // The checks of type T guard every value that reaches the declaration or the handle.
        const parameter = new LiveParameter(`${source}.${name}`, declaration);
        this.#catalog.add(parameter.info);
        this.#parameters.set(parameter.info.id, parameter);
        return parameter as Parameter<RawValue> as Parameter<RawOf<T>>;
      },
      action: (name, declaration) => this.#addAction(`${source}.${name}`, declaration),
      block: (name, declaration) => this.#addBlock(`${source}.${name}`, declaration),
      event: (name, declaration) => this.#addEvent(source, name, declaration),
    };
  }

  /**
   * The dictionary, without waiting.
   * @internal
   */
  get entries(): Dictionary {
    return this.#catalog.entries;
  }

  /**
   * The dictionary entry with this name or ID, if any.
   * @internal
   */
  lookUp(key: string | number): DictionaryEntry | undefined {
    return this.#catalog.lookUp(key);
  }

  /**
   * A quick way to pack these parameters again and again. They must be declared already.
   * @internal
   */
  sampler(selections: readonly Selection[]): Sampler {
    const layout = new Layout(this.#catalog.entries, selections);
    const sample = (): Uint8Array =>
      layout.encode(({ parameter, row }) => declared(this.#parameters, parameter).sample(row));
    return { layout, sample };
  }

  /**
   * The last 64 events, oldest first, for a logger that starts after they were raised.
   * @internal
   */
  recentEvents(): OnBoardEvent[] {
    return [...this.#events.recent];
  }

  /** {@inheritDoc OpsClient.onEvent} */
  onEvent(listener: (event: OnBoardEvent) => void): () => void {
    return this.#events.add(listener);
  }

  /** {@inheritDoc OpsClient.dictionary} */
  dictionary(): Promise<Dictionary> {
    return Promise.resolve(this.#catalog.entries);
  }

  /** Gets the rows from first to last. Refused if any of them is invalid. */
  get(name: string, rows: Span): Promise<RawValue[]>;
  /** Gets the single value of a parameter, or an array if it has several rows. */
  get(name: string, rows?: Span): Promise<RawValue | RawValue[]>;
  async get(name: string, rows?: Span): Promise<RawValue | RawValue[]> {
    return rawValuesOf(this.#catalog.find('parameter', name), await this.read(name, rows), rows);
  }

  /** {@inheritDoc OpsClient.read} */
  read(name: string, rows?: Span): Promise<RowReading[]> {
    return new Promise((resolve) => resolve(this.#parameter(name).read(rows)));
  }

  /** {@inheritDoc OpsClient.set} */
  async set(name: string, values: RawValue | readonly RawValue[], rows?: Span): Promise<void> {
    await this.#parameter(name).set(values, rows);
  }

  /** {@inheritDoc OpsClient.invoke} */
  async invoke(name: string, argument?: RawValue): Promise<void> {
    const info = this.#catalog.find('action', name);
    const checked = checkArgument(info, argument) ?? 0;
    await refusingAs(info.name, () => declared(this.#actions, info).run(checked));
  }

  /** {@inheritDoc OpsClient.query} */
  async query(name: string, index: number): Promise<number> {
    const info = this.#catalog.find('block', name);
    checkIndex(info, index);
    return refusingAs(info.name, () => declared(this.#blocks, info).query(index));
  }

  /** {@inheritDoc OpsClient.uplink} */
  async uplink(index: number, bytes: Uint8Array, options: TransferOptions = {}): Promise<void> {
    const info = this.#catalog.find('block', options.block ?? CHANNEL_CONTENT);
    checkUplink(info, index, bytes);
    await refusingAs(info.name, () => declared(this.#blocks, info).write?.(index, new Uint8Array(bytes)));
    options.onProgress?.(bytes.length, bytes.length);
  }

  /** {@inheritDoc OpsClient.downlink} */
  async downlink(index: number, rows?: Span, options: TransferOptions = {}): Promise<Uint8Array> {
    const info = this.#catalog.find('block', options.block ?? CHANNEL_CONTENT);
    checkIndex(info, index);
    if (rows !== undefined)
      checkRows(`${info.name}[${index}]`, [0, (await this.query(info.name, index)) - 1], rows);
    const bytes = await refusingAs(info.name, () => declared(this.#blocks, info).read(index, rows));
    options.onProgress?.(bytes.length, bytes.length);
    return new Uint8Array(bytes);
  }

  #parameter(name: string): LiveParameter {
    return declared(this.#parameters, this.#catalog.find('parameter', name));
  }

  #addAction(name: string, declaration: ActionDeclaration): void {
    const { argument, acknowledged = true } = declaration;
    const entry = describeEntry(name, declaration);
    const takes = argument && { argument: describeValue(name, argument) };
    this.#catalog.add({ kind: 'action', ...entry, ...takes, acknowledged });
    this.#actions.set(entry.id, declaration);
  }

  #addBlock(name: string, declaration: BlockDeclaration): void {
    const { indices, write } = declaration;
    const entry = describeEntry(name, declaration);
    demand(isSpanWithin(indices, ROW_LIMITS), name, 'indices must be a first and a last, up to 65535');
    this.#catalog.add({ kind: 'block', ...entry, indices, writable: write !== undefined });
    this.#blocks.set(entry.id, declaration);
  }

  #addEvent(source: string, name: string, declaration: EventDeclaration): RaiseEvent {
    const { severity } = declaration;
    const entry = describeEntry(`${source}.${name}`, declaration);
    demand(SEVERITIES.includes(severity), entry.name, `severity must be one of ${SEVERITIES.join(', ')}`);
    this.#catalog.add({ kind: 'event', ...entry, severity });
    return (text, info = 0) => {
      const timestamp = this.#clock.now();
      this.#events.emit({ id: entry.id, source, name, severity, text, info: info >>> 0, timestamp });
    };
  }
}
