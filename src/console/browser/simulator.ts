import { call } from './api.js';
import { buttonsOf, byId, onSubmit, part, press, show } from './dom.js';
import { setAdcsMode } from './glance.js';
import type { Operator } from './operator.js';
import type { Device, Status } from './protocol.js';

/** Gives a simulated device a fault, or mends it with `none`. */
export const setFault = (row: number, value: string): Promise<null> =>
  call('set', { name: 'sim.Hardware.fault', row, value });

/** The simulator's strip, in the order that a newcomer should try it. Gives the function that updates it. */
export function createSimulator(operator: Operator): (status: Status) => void {
  let victim: { row: number; device: Device } | undefined;
  onSubmit(part('tumble'), () => {
    const { value } = byId('tumble-rate', HTMLInputElement);
    return operator.attempt('Tumble', () => call('invoke', { name: 'sim.World.tumble', value }));
  });
  part('detumble').addEventListener('click', () => {
    void operator.attempt('Enter Detumble', () => setAdcsMode('Detumble'));
  });
  for (const button of buttonsOf('speeds')) {
    button.addEventListener('click', () => {
      void operator.attempt('Set the speed', () =>
        call('set', { name: 'sim.World.speed', value: button.value }),
      );
    });
  }
  part('unplug').addEventListener('click', () => {
    if (!victim) return;
    const { row, device } = victim;
    void operator.attempt('Inject the fault', () =>
      setFault(row, device.fault === 'none' ? 'unplug' : 'none'),
    );
  });

  return ({ simulator, devices }) => {
    part('simulator').hidden = !simulator;
    if (!simulator) return;
    press('speeds', String(simulator.speed));
    // The IMU if it has its usual name, and else the first device.
    const row = Math.max(
      0,
      devices.findIndex(({ name }) => /imu|gyro/i.test(name)),
    );
    const device = devices[row];
    victim = device && { row, device };
    const name = device?.name ?? 'nothing';
    const mend = device?.fault === 'unplug' ? `Plug ${name} back in` : `Mend ${name}`;
    const isSound = (device?.fault ?? 'none') === 'none';
    show(part('unplug'), isSound ? `Unplug ${name}` : mend).classList.toggle('primary', !isSound);
  };
}
