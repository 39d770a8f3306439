import type { Core } from '../core';
import { ChannelLogger } from './logger';

// A stored format: a change needs a new version, and a new fixture. Failsafe adds to the same rows, so the mode,
// which it lacks, is left to the event channel.
const PARAMETERS = [
  ...['batteryVoltage', 'batteryCurrent', 'powerHealth', 'expectedSwitchStates', 'actualSwitchStates'].map(
    (name) => `platform.EPS.${name}`,
  ),
  'core.Counters.errorCount',
  'core.Counters.deviceFaultCount',
];
const PERIOD_MS = 10_000;

/** Declares `HKLogger`, which keeps the history of the battery, the load switches and the error counts. */
export async function addHousekeepingLogger(core: Core): Promise<void> {
  const logger = await ChannelLogger.add(core, {
    name: 'HKLogger',
    channelId: 74,
    layout: 'hk/1',
    parameters: PARAMETERS,
    enabled: true,
  });
  core.tasks.every(PERIOD_MS, () => logger.log());
}
