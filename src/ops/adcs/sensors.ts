import type { FineSunSensorProto, SunInView, SunNotInView } from '../../../protos/fine-sun-sensor';
import type { MagnetometerProto } from '../../../protos/magnetometer';
import type { Vec3 } from '../../../protos/reading';
import type { TemperatureSensorProto } from '../../../protos/temperature-sensor';
import type { Board } from '../../board/board';
import { Gauge } from '../gauge';
import { pointsTo, SUN_SENSOR_ROWS } from './faces';

/** Temperatures change slowly, and a magnetometer's costs a conversion. */
const CYCLES_PER_TEMPERATURE = 5;
const TEMPERATURE_MAX_AGE_MS = 12_000;

/** Reads several gauges at once. */
export const refreshAll = (gauges: readonly { refresh(): Promise<void> }[]): Promise<unknown> =>
  Promise.all(gauges.map((gauge) => gauge.refresh()));

/** A board's devices, in the places that EIRSAT-1's ADCS has for them. */
export class AdcsSensors {
  /** In rad/s. */
  readonly rate: Gauge<Vec3>;
  /** The first two magnetometers of the board file, in µT. */
  readonly fields: readonly [Gauge<Vec3>, Gauge<Vec3>];
  /** In counts, in the order of `SUN_SENSOR_ROWS`. */
  readonly coarseSun: readonly Gauge<number>[];
  readonly fineSun: Gauge<SunInView | SunNotInView, FineSunSensorProto>;
  /** The 5 V bus, then the 3V3 bus. */
  readonly busVolts: readonly Gauge<number>[];
  readonly busMilliamps: readonly Gauge<number>[];
  readonly gyroCelsius: Gauge<number>;
  readonly magnetometerCelsius: readonly Gauge<number>[];

  constructor(board: Board) {
    const { clock } = board;
    const imus = board.devices('imu');
    const magnetometer = (index: number): MagnetometerProto[] =>
      board.devices('magnetometer').slice(index, index + 1);
    const field = (index: number): Gauge<Vec3> =>
      new Gauge(clock, `magnetometer ${index + 1}`, magnetometer(index), (chip) => chip.getMagneticField());
    const thermometer = (what: string, devices: TemperatureSensorProto[]): Gauge<number> =>
      new Gauge(clock, what, devices, (chip) => chip.getTemperature(), TEMPERATURE_MAX_AGE_MS);
    const buses = (method: 'getBusVoltage' | 'getCurrent'): Gauge<number>[] =>
      ['5v', '3v3'].map((rail) => {
        const monitors = board.devices('powerMonitor').filter((monitor) => monitor.rail === rail);
        return new Gauge(clock, `power monitor with rail: ${rail}`, monitors, (chip) => chip[method]());
      });

    this.rate = new Gauge(clock, 'IMU', imus, (imu) => imu.getAngularVelocity());
    this.fields = [field(0), field(1)];
    this.coarseSun = SUN_SENSOR_ROWS.map((face) => {
      const sensors = board.devices('lightSensor').filter((sensor) => pointsTo(sensor.face, face));
      return new Gauge(clock, `light sensor on face ${face}`, sensors, (chip) => chip.getLight());
    });
    this.fineSun = new Gauge(clock, 'fine sun sensor', board.devices('fineSunSensor'), (chip) =>
      chip.getSun(),
    );
    this.busVolts = buses('getBusVoltage');
    this.busMilliamps = buses('getCurrent');
    this.gyroCelsius = thermometer('IMU', imus);
    this.magnetometerCelsius = [0, 1].map((i) => thermometer(`magnetometer ${i + 1}`, magnetometer(i)));
  }

  /** Reads what is due in a cycle. While a controller drives the coils, it chooses when to read the fields. */
  async poll(cycle: number, { withFields }: { withFields: boolean }): Promise<void> {
    await refreshAll([
      ...this.busMilliamps,
      ...this.busVolts,
      this.rate,
      ...(withFields ? this.fields : []),
      ...this.coarseSun,
      this.fineSun,
      ...(cycle % CYCLES_PER_TEMPERATURE === 0 ? [this.gyroCelsius, ...this.magnetometerCelsius] : []),
    ]);
  }
}
