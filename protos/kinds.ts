import type { BurnwireProto } from './burnwire';
import type { FineSunSensorProto } from './fine-sun-sensor';
import type { IMUProto } from './imu';
import type { LightSensorProto } from './light-sensor';
import type { LoadSwitchProto } from './load-switch';
import type { MagnetometerProto } from './magnetometer';
import type { MagnetorquerProto } from './magnetorquer';
import type { MuxProto } from './mux';
import type { PowerMonitorProto } from './power-monitor';
import type { RTCProto } from './rtc';
import type { TemperatureSensorProto } from './temperature-sensor';
import type { WatchdogProto } from './watchdog';

/** Each kind of device, with its proto. */
export interface DeviceKinds {
  /** Gyro and accelerometer. */
  imu: IMUProto;
  /** Three-axis magnetometer. */
  magnetometer: MagnetometerProto;
  /** One coil. */
  magnetorquer: MagnetorquerProto;
  /** I2C multiplexer. */
  mux: MuxProto;
  /** Thermometer. */
  temperatureSensor: TemperatureSensorProto;
  /** Voltage and current monitor. */
  powerMonitor: PowerMonitorProto;
  /** Light sensor, which on a face is a coarse sun sensor. */
  lightSensor: LightSensorProto;
  /** Two-axis sun sensor. */
  fineSunSensor: FineSunSensorProto;
  /** Real-time clock. */
  rtc: RTCProto;
  /** Load switch. */
  loadSwitch: LoadSwitchProto;
  /** Burn wire. */
  burnWire: BurnwireProto;
  /** Watchdog timer. */
  watchdog: WatchdogProto;
}

/** The name of a kind of device. */
export type DeviceKind = keyof DeviceKinds;
