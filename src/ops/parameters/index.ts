/**
 * Parameters, actions and events. A component declares each once:
 *
 * ```ts
 * const heater = registry.component('payload.Heater');
 * const target = heater.parameter('target', { type: 'int8', unit: '°C', range: [0, 40], description: '…' });
 * heater.parameter('temperature', {
 *   type: 'int16', unit: '°C', conversion: { scale: 0.01 }, description: '…',
 *   measure: () => latestCelsius ?? invalid('the sensor has failed'),
 * });
 * const tripped = heater.event('Tripped', { severity: 'warning', description: '…' });
 * heater.action('trip', { description: '…', run: () => tripped(`at a target of ${target.get()} °C`) });
 * ```
 */
export type { OpsClient, TransferOptions } from './client';
export {
  type ActionDeclaration,
  type BlockDeclaration,
  type Component,
  type Declaration,
  type EventDeclaration,
  type Invalid,
  invalid,
  type Parameter,
  type ParameterDeclaration,
  type RaiseEvent,
} from './declarations';
export type {
  ActionInfo,
  BlockInfo,
  Conversion,
  Dictionary,
  DictionaryEntry,
  EntryInfo,
  EventInfo,
  ParameterInfo,
  RowReading,
  Severity,
} from './dictionary';
export type { OnBoardEvent } from './events';
export { type Field, Layout, type Sampler, type Selection } from './layout';
export { type NackCode, NackError } from './nack';
export { Registry } from './registry';
export type { RawOf, RawValue, Span, ValueSpec, ValueType } from './values';
