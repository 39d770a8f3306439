import type { Adcs } from '../adcs/adcs';
import type { Core } from '../core';
import { isInvalid } from '../parameters/declarations';
import { Streak } from '../streak';

/** Declares `cdh.monitoring.CriticalMonitor`. Gives the function that names the hazard that holds now, if any. */
export function addCriticalMonitor(
  { registry, board }: Core,
  adcs: Adcs,
  onTrip: (hazard: string) => void,
): () => string | undefined {
  const component = registry.component('cdh.monitoring.CriticalMonitor');
  const maxRate = component.parameter('maxRate', {
    type: 'float32',
    unit: '°/s',
    range: [1, 2000],
    default: 45,
    description: 'The rate above which the craft goes to Safe mode.',
  });
  const tripped = component.event('Tripped', {
    severity: 'critical',
    description: 'A hazard calls for Safe mode. The info is 0 for a low battery, and 1 for a high spin.',
  });

  const lowBattery = (): string | undefined => {
    if (board.coilObstacle() !== undefined) return 'the battery is critically low';
    return board.powerHealth === 'degraded' ? 'the battery is low or overloaded' : undefined;
  };
  const highSpin = (): string | undefined => {
    const rate = adcs.rateDegPerS();
    return !isInvalid(rate) && rate > maxRate.get() ? `the spin is above ${maxRate.get()} °/s` : undefined;
  };
  [lowBattery, highSpin].forEach((check, index) => {
    const streak = new Streak();
    adcs.cycles.add(() => {
      const hazard = check();
      if (!streak.trips(hazard !== undefined) || hazard === undefined) return;
      tripped(hazard, index);
      onTrip(hazard);
    });
  });
  return () => lowBattery() ?? highSpin();
}
