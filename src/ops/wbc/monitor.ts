import type { Adcs } from '../adcs/adcs';
import type { Core } from '../core';
import { isInvalid } from '../parameters/declarations';
import { Streak } from '../streak';
import { LossWatch } from './loss-watch';
import { SENSORS, type WbcSettings } from './settings';

/** What the experiment uses of its monitor. */
export interface WbcMonitor {
  /** Enables it for a run. */
  start(): void;
  stop(): void;
  /** What would trip it now, if anything. */
  objection(): string | undefined;
}

/** Declares `cdh.monitoring.WBCMonitor`. It judges the ADCS's own readings, which no bad calibration can fool. */
export function addWbcMonitor(
  { registry }: Core,
  adcs: Adcs,
  settings: WbcSettings,
  onTrip: (why: string) => void,
): WbcMonitor {
  const component = registry.component('cdh.monitoring.WBCMonitor');
  const enabled = component.parameter('enabled', {
    type: 'flag',
    description:
      'Whether a limit or a lost device ends the experiment. Entering WBC mode sets it, and leaving clears it.',
  });
  const maxRate = component.parameter('maxRate', {
    type: 'float32',
    unit: '°/s',
    range: [1, 2000],
    default: 35,
    description: 'The rate above which the experiment ends.',
  });
  const maxTemperature = component.parameter('maxTemperature', {
    type: 'int8',
    unit: '°C',
    default: 70,
    description: 'The temperature of the gyro or a magnetometer above which the experiment ends.',
  });
  const tripped = component.event('Tripped', {
    severity: 'error',
    description: 'The monitor has ended the experiment.',
  });

  const { fields, rate, gyroCelsius, magnetometerCelsius } = adcs.sensors;
  const watched = [
    [SENSORS.mtm1, fields[0]],
    [SENSORS.mtm2, fields[1]],
    [SENSORS.gyro, rate],
  ] as const;
  const objection = (): string | undefined => {
    const degPerS = adcs.rateDegPerS();
    if (!isInvalid(degPerS) && degPerS > maxRate.get()) return `the rate is above ${maxRate.get()} °/s`;
    const hot = [gyroCelsius, ...magnetometerCelsius].find(
      (gauge) => Number(gauge.value()) > maxTemperature.get(),
    );
    if (hot?.device) return `${hot.device.name} is above ${maxTemperature.get()} °C`;
    return watched
      .filter(([bit, gauge]) => settings.sensorSelect.get() & bit && gauge.device)
      .map(([, gauge]) => gauge.value())
      .find(isInvalid)?.invalid;
  };

  // The laws can fly without these, so one that was missing from the start does not bar the experiment.
  const losses = new LossWatch(adcs, settings);
  const streak = new Streak();
  adcs.cycles.add(() => {
    const why = enabled.get() === 1 && adcs.owner.isLent ? (objection() ?? losses.look()) : undefined;
    if (!streak.trips(why !== undefined) || why === undefined) return;
    tripped(why);
    onTrip(why);
  });
  return {
    objection,
    start: () => {
      losses.forget();
      losses.look();
      enabled.store(1);
    },
    stop: () => enabled.store(0),
  };
}
