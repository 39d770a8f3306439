import { messageOf } from '../../../protos/errors';
import type { Core } from '../core';
import type { OnBoardEvent } from '../parameters';
import { typeProblem } from '../parameters/values';
import { DurableRecord, type Folder, refuseAsNack } from '../storage';
import { DEVICE_FAULT } from './devices';

const DESCRIPTIONS = {
  bootCount: 'The boots with this data folder, the present one included.',
  errorCount: 'The events of severity error or critical, over all boots.',
  deviceFaultCount: 'The times that a device has failed, over all boots.',
};

type Counts = Record<keyof typeof DESCRIPTIONS, number>;

const NAMES = Object.keys(DESCRIPTIONS) as (keyof Counts)[];
/** A burst of errors costs one write. */
const SAVE_PERIOD_MS = 1000;

function parseCounts(value: unknown): Counts | undefined {
  const counts = Object(value) as Counts;
  return NAMES.some((name) => typeProblem({ type: 'uint32' }, counts[name])) ? undefined : counts;
}

/** Declares `core.Counters` and counts this boot. Gives the function that saves them for the last time. */
export async function addCounters({ registry, tasks }: Core, folder: Folder): Promise<() => Promise<void>> {
  const component = registry.component('core.Counters');
  const record = new DurableRecord({ folder, name: 'counters.json', version: 1, parse: parseCounts });
  const trouble = component.event('CountersNotKept', {
    severity: 'warning',
    description: 'The counters could not be read, and start from zero, or could not be saved.',
  });
  const found = await record.read();
  if ('reason' in found) trouble(`counting from zero: ${found.reason}`);
  let counts = found.status === 'ok' ? found.value : { bootCount: 0, errorCount: 0, deviceFaultCount: 0 };
  let saved = counts;
  let isFailing = false;

  const count = (name: keyof Counts): void => void (counts = { ...counts, [name]: (counts[name] + 1) >>> 0 });
  const note = ({ name, severity }: OnBoardEvent): void => {
    if (severity === 'error' || severity === 'critical') count('errorCount');
    if (name === DEVICE_FAULT) count('deviceFaultCount');
  };
  const save = async (): Promise<void> => {
    const saving = counts;
    if (saving === saved) return;
    try {
      await record.write(saving);
      [saved, isFailing] = [saving, false];
    } catch (error) {
      if (!isFailing) trouble(messageOf(error));
      isFailing = true;
    }
  };

  for (const name of NAMES)
    component.parameter(name, { type: 'uint32', description: DESCRIPTIONS[name], get: () => counts[name] });
  component.action('resetErrorCounts', {
    description: 'Zeroes `errorCount` and `deviceFaultCount`.',
    run: async () => {
      const zeroed = { ...counts, errorCount: 0, deviceFaultCount: 0 };
      await record.write(zeroed).catch(refuseAsNack);
      counts = zeroed;
    },
  });

  count('bootCount');
  registry.recentEvents().forEach(note);
  registry.onEvent(note);
  await save();
  tasks.every(SAVE_PERIOD_MS, save);
  return save;
}
