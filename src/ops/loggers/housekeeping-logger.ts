import type { Core } from '../core';
import { addPeriodicLogger } from './logger';

// A stored format: a change needs a new version, and a new fixture. Failsafe adds to the same rows, so the mode,
// which it lacks, is left to the event channel.
const PARAMETERS = [
  ...['batteryVoltage', 'batteryCurrent', 'powerHealth', 'expectedSwitchStates', 'actualSwitchStates'].map(
    (name) => `platform.EPS.${name}`,
  ),
  'core.Counters.errorCount',
  'core.Counters.deviceFaultCount',
];

/** Declares `HKLogger`, which keeps the history of the battery, the load switches and the error counts. */
export function addHousekeepingLogger(core: Core): Promise<void> {
  return addPeriodicLogger(core, {
    name: 'HKLogger',
    channelId: 74,
    layout: 'hk/1',
    parameters: PARAMETERS,
    enabled: true,
    periodMs: 10_000,
  });
}
