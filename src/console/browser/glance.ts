import { call } from './api.js';
import { buttonsOf, duration, part, press, show, sizeOf, type Tone } from './dom.js';
import type { Operator } from './operator.js';
import type { Device, Status } from './protocol.js';

const ACTIVITIES: Partial<Record<string, [string, Tone]>> = {
  standby: ['waiting, coils off', 'warn'],
  measuring: ['measuring', 'busy'],
  detumbling: ['driving the coils', 'busy'],
  resting: ['resting', 'good'],
  halted: ['halted', 'bad'],
};

const spaced = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');

/** Commands an ADCS mode. */
export const setAdcsMode = (value: string): Promise<null> =>
  call('set', { name: 'platform.ADCS.adcsModeState', value });

function showHealth(devices: readonly Device[]): void {
  const namesOf = (...states: Device['state'][]): string[] =>
    devices.filter(({ state }) => states.includes(state)).map(({ name }) => name);
  const [failed, off, working] = [namesOf('Failed'), namesOf('Unknown', 'Disabled'), namesOf('Initialized')];
  const summary = `${working.length} of ${devices.length} working`;
  const isWell = failed.length === 0;
  show(part('health'), isWell ? 'No faults' : `${failed.length} failed`, isWell ? 'good' : 'bad');
  show(
    part('health-note'),
    isWell ? summary + (off.length > 0 ? `, ${off.length} off` : '') : failed.join(', '),
  );
  part('health-card').classList.toggle('alarm', !isWell);
}

function showPower({ batteryVolts, powerHealth }: Status): void {
  const volts = batteryVolts === null ? 'No battery reading' : `Battery ${batteryVolts.toFixed(2)} V`;
  const tone = /critical/i.test(powerHealth) ? 'bad' : /degraded/i.test(powerHealth) ? 'warn' : undefined;
  show(part('power'), tone ? `${volts}, ${powerHealth.toLowerCase()}` : volts, tone);
}

/** The row of large figures. Gives the function that updates it. */
export function createGlance(operator: Operator): (status: Status) => void {
  let isSimulated = false;
  for (const button of buttonsOf('adcs-modes')) {
    button.addEventListener('click', () => {
      const mode = button.value;
      const warning = isSimulated || mode === 'Standby' ? undefined : 'This energises the coils.';
      void operator.attempt(`Enter ${mode}`, () => setAdcsMode(mode), warning);
    });
  }
  return (status) => {
    isSimulated = status.simulator !== undefined;
    show(part('title'), status.boardName);
    document.title = `${status.boardName} · flatsat`;
    const speed = status.simulator?.speed ?? 1;
    show(part('origin'), isSimulated ? `Simulated${speed === 1 ? '' : ` ×${speed}`}` : 'Hardware').hidden =
      false;
    const boot = [`Up ${duration(status.uptimeS)}`, status.image, `boot ${status.bootCount ?? '?'}`];
    show(part('uptime'), boot.filter(Boolean).join(' · '));
    const rate = status.estimatedRate ?? sizeOf(status.rate);
    show(part('rate-title'), status.estimatedRate === null ? 'Gyro rate' : 'Estimated rate');
    show(part('rate'), rate?.toFixed(1) ?? '–');
    show(part('adcs-mode'), spaced(status.adcsMode));
    const [activity = '', tone] = ACTIVITIES[status.activity] ?? [];
    show(part('activity'), activity, tone);
    show(part('reason'), status.reason).title = status.reason;
    press('adcs-modes', status.adcsMode);
    show(part('mode'), spaced(status.mode ?? 'Failsafe'), status.mode === undefined ? 'warn' : undefined);
    showPower(status);
    showHealth(status.devices);
  };
}
