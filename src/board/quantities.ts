import type { DeviceProto } from '../../protos/device';
import type { DeviceKind, DeviceKinds } from '../../protos/kinds';
import type { Reading, Vec3 } from '../../protos/reading';
import type { TemperatureSensorProto } from '../../protos/temperature-sensor';
import type { Board } from './board';

/** One thing that a kind of device can tell, for tables, recordings and the console. */
export interface Quantity<Device = DeviceProto> {
  name: string;
  /** For people. */
  unit: string;
  /** The unit in a column's name. */
  asciiUnit: string;
  isVector?: true;
  /** Decimal places worth showing. */
  decimals: number;
  read: (device: Device) => Promise<Reading<number | Vec3> | null>;
}

const temperature: Quantity<TemperatureSensorProto> = {
  name: 'temperature',
  unit: '°C',
  asciiUnit: 'C',
  decimals: 1,
  read: (device) => device.getTemperature(),
};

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
};

/** What can be read from one of a board's devices. */
export function quantitiesOf(board: Board, device: DeviceProto): readonly Quantity[] {
  return QUANTITIES[board.kindOf(device)] as readonly Quantity[];
}
