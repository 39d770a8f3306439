/**
 * EIRSAT-1's on-board functions on any board: parameters, ADCS modes, loggers, storage, the WBC experiment, and
 * procedures that operate them.
 * @packageDocumentation
 */

export { downlinkLog, type LoggedRows } from './loggers/logged-rows';
export type { LoggerOptions } from './loggers/logger';
export { invalid, NackError } from './parameters';
export type {
  ActionDeclaration,
  ActionInfo,
  BlockDeclaration,
  BlockInfo,
  Component,
  Conversion,
  Dictionary,
  DictionaryEntry,
  EventDeclaration,
  EventInfo,
  Invalid,
  NackCode,
  OnBoardEvent,
  OpsClient,
  Parameter,
  ParameterDeclaration,
  ParameterInfo,
  RaiseEvent,
  RawValue,
  Registry,
  RowReading,
  Selection,
  Severity,
  Span,
  TransferOptions,
  ValueSpec,
  ValueType,
} from './parameters';
export type {
  Check,
  Procedure,
  ProcedureContext,
  ProcedureOptions,
  ProcedureReport,
  StepReport,
} from './procedures/procedure';
export { runProcedure, type RunProcedureOptions } from './procedures/runner';
export { findProcedure, PROCEDURES, type ShippedProcedure } from './procedures/shipped';
export {
  type ComponentContext,
  type Spacecraft,
  type SpacecraftComponent,
  type SpacecraftOptions,
  startSpacecraft,
} from './spacecraft';
export {
  type CalendarSource,
  type OnBoardTime,
  packEntry,
  type ScheduleEntry,
  unpackEntry,
} from './time-action';
