// A component of your own: it watches the IMU's temperature, raises an event, and logs to a channel.
import { invalid } from 'flatsat/ops';

/** @type {import('flatsat/ops').SpacecraftComponent} */
export async function thermalGuard({ registry, board, every, addLogger }) {
  const guard = registry.component('payload.ThermalGuard');
  const [imu] = board.devices('imu');
  let celsius;

  const limit = guard.parameter('limit', {
    type: 'int8',
    unit: '°C',
    range: [0, 85],
    default: 60,
    description: 'The temperature above which it trips.',
  });
  guard.parameter('temperature', {
    type: 'int16',
    unit: '°C',
    conversion: { scale: 0.01 },
    description: "The IMU's temperature.",
    measure: () => celsius ?? invalid('the IMU gives no temperature'),
  });
  const isTripped = guard.parameter('isTripped', {
    type: 'flag',
    readOnly: true,
    description: 'Whether the limit has been passed since the last reset.',
  });
  guard.action('reset', { description: 'Clears `isTripped`.', run: () => isTripped.store(0) });
  const tripped = guard.event('Tripped', { severity: 'warning', description: 'The limit was passed.' });

  every(1000, async () => {
    celsius = (await imu?.getTemperature())?.value;
    if (celsius === undefined || celsius <= limit.get() || isTripped.get()) return;
    isTripped.store(1);
    tripped(`${celsius.toFixed(1)} °C is above ${limit.get()} °C`);
    await registry.invoke('platform.Actuators.safe');
  });

  await addLogger({
    name: 'ThermalLogger',
    channelId: 40,
    layout: 'thermal/1',
    parameters: ['payload.ThermalGuard.temperature', 'payload.ThermalGuard.isTripped'],
    periodMs: 5000,
    enabled: true,
  });
}
