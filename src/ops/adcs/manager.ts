import type { Core } from '../core';
import type { Parameter } from '../parameters';
import { isInvalid } from '../parameters/declarations';
import { Streak } from '../streak';
import type { Adcs } from './adcs';

/** Declares `mission.ADCSManager`, and gives its `enabled`. It acts once for each tumble, so a timeout still wins. */
export function addAdcsManager({ registry, tasks }: Core, adcs: Adcs): Parameter<number> {
  const component = registry.component('mission.ADCSManager');
  const enabled = component.parameter('enabled', {
    type: 'flag',
    description:
      'Whether a fast tumble in Standby starts Detumble by itself, and returns to Standby at rest.',
  });
  const threshold = component.parameter('detumbleAboveRate', {
    type: 'float32',
    unit: '°/s',
    range: [1, 2000],
    default: 30,
    description: 'The rate above which the manager starts Detumble.',
  });

  const { owner } = adcs;
  const why = 'the ADCS manager saw a fast tumble';
  const tumbling = new Streak();
  let isUnanswered = false;
  let isOwnDetumble = false;
  owner.changes.add((change) => (isOwnDetumble = change.why === why));
  adcs.cycles.add(() => {
    const rate = adcs.rateDegPerS();
    if (isInvalid(rate)) return;
    const isEnabled = enabled.get() === 1;
    const isTumbling = isEnabled && rate > threshold.get();
    // A tumble that another mode has caused waits for that mode to end.
    isUnanswered = tumbling.trips(isTumbling) || (isUnanswered && isTumbling);
    if (isUnanswered && owner.mode === 'Standby') tasks.start(owner.enter('Detumble', why, ['Standby']));
    if (owner.mode === 'Standby' || owner.mode === 'Detumble') isUnanswered = false;
    if (isEnabled && isOwnDetumble && owner.status().activity === 'resting')
      tasks.start(owner.enter('Standby', 'the ADCS manager saw the craft at rest', ['Detumble']));
  });
  return enabled;
}
