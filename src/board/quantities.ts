import type { DeviceProto } from '../../protos/device';
import type { DeviceKind, DeviceKinds } from '../../protos/kinds';
import type { Reading, Vec3 } from '../../protos/reading';
import type { TemperatureSensorProto } from '../../protos/temperature-sensor';
import type { Board } from './board';

/** One thing that a kind of device can tell, for tables, recordings and the console. */
export interface Quantity<Device = DeviceProto> {
  name: string;
  /** For people. Empty for a pure number. */
  unit: string;
  /** The unit in a column's name. */
  asciiUnit: string;
  isVector?: true;
  /** Decimal places worth showing. */
  decimals: number;
  /** For a value that people read better as text, such as a date. Recordings keep the number. */
  toText?: (value: number) => string;
  read: (device: Device) => Promise<Reading<number | Vec3> | null>;
}

const temperature: Quantity<TemperatureSensorProto> = {
  name: 'temperature',
  unit: '°C',
  asciiUnit: 'C',
  decimals: 1,
  read: (device) => device.getTemperature(),
};

/** A reading with its value converted. It is null where `convert` gives nothing. */
async function converted<From, To>(
  pending: Promise<Reading<From> | null>,
  convert: (value: From) => To | undefined,
): Promise<Reading<To> | null> {
  const reading = await pending;
  const value = reading ? convert(reading.value) : undefined;
  return reading && value !== undefined ? { ...reading, value } : null;
}

function scalar<Device>(
  name: string,
  unit: string,
  decimals: number,
  read: Quantity<Device>['read'],
): Quantity<Device> {
  return { name, unit, asciiUnit: unit, decimals, read };
}

const QUANTITIES: { readonly [Kind in DeviceKind]: readonly Quantity<DeviceKinds[Kind]>[] } = {
  imu: [
    {
      name: 'rate',
      unit: 'rad/s',
      asciiUnit: 'rad_s',
      isVector: true,
      decimals: 4,
      read: (imu) => imu.getAngularVelocity(),
    },
    {
      name: 'acceleration',
      unit: 'm/s²',
      asciiUnit: 'm_s2',
      isVector: true,
      decimals: 2,
      read: (imu) => imu.getAcceleration(),
    },
    temperature,
  ],
  magnetometer: [
    {
      name: 'field',
      unit: 'µT',
      asciiUnit: 'uT',
      isVector: true,
      decimals: 2,
      read: (device) => device.getMagneticField(),
    },
    temperature,
  ],
  magnetorquer: [],
  mux: [],
  temperatureSensor: [{ ...temperature, decimals: 2 }],
  powerMonitor: [
    scalar('voltage', 'V', 3, (monitor) => monitor.getBusVoltage()),
    scalar('current', 'mA', 1, (monitor) => monitor.getCurrent()),
  ],
  lightSensor: [
    scalar('illuminance', 'lx', 1, (sensor) => sensor.getLux()),
    scalar('light', 'counts', 0, (sensor) => sensor.getLight()),
  ],
  fineSunSensor: [
    {
      ...scalar('sun', '', 3, (sensor) =>
        converted(sensor.getSun(), (sun) => (sun.errorCode === 0 ? sun.direction : undefined)),
      ),
      isVector: true,
    },
    scalar('errorCode', '', 0, (sensor) => converted(sensor.getSun(), (sun) => sun.errorCode)),
  ],
  rtc: [
    {
      ...scalar('time', 'UTC', 0, (rtc) => converted(rtc.getTime(), (time) => time.getTime() / 1000)),
      asciiUnit: 'unix_s',
      toText: (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' '),
    },
    scalar('powerLost', '', 0, (rtc) => converted(rtc.getPowerLost(), Number)),
  ],
  loadSwitch: [scalar('on', '', 0, (loadSwitch) => converted(loadSwitch.getLoadState(), Number))],
  burnWire: [],
  watchdog: [],
};

/** What can be read from one of a board's devices. */
export function quantitiesOf(board: Board, device: DeviceProto): readonly Quantity[] {
  return QUANTITIES[board.kindOf(device)] as readonly Quantity[];
}
