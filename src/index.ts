/**
 * Device managers, boards and the detumble service.
 * @packageDocumentation
 */

export type { ActuatorProto } from '../protos/actuator';
export type { BurnwireProto } from '../protos/burnwire';
export type { Clock } from '../protos/clock';
export { type DeviceCounters, type DeviceEvents, type DeviceProto, DeviceState } from '../protos/device';
export { HardwareError, type HardwareErrorKind, HardwareInitializationError } from '../protos/errors';
export type { FineSunSensorProto, SunInView, SunNotInView } from '../protos/fine-sun-sensor';
export type { I2CBus } from '../protos/i2c-bus';
export type { IMUProto } from '../protos/imu';
export type { DeviceKind, DeviceKinds } from '../protos/kinds';
export type { LightSensorProto } from '../protos/light-sensor';
export type { LoadSwitchProto } from '../protos/load-switch';
export type { Logger } from '../protos/logger';
export type { MagnetometerProto } from '../protos/magnetometer';
export type { MagnetorquerProto } from '../protos/magnetorquer';
export type { MuxProto } from '../protos/mux';
export type { Orbit } from '../protos/orbit';
export type { Gpio, Pin } from '../protos/pin';
export type { PowerMonitorProto, Rail } from '../protos/power-monitor';
export type { Mat3, Reading, Vec3 } from '../protos/reading';
export type { RTCProto } from '../protos/rtc';
export type { TemperatureSensorProto } from '../protos/temperature-sensor';
export type { OpenWatchdog, WatchdogFile, WatchdogProto } from '../protos/watchdog';

export * from '../managers/chips';
export type { Axes, Axis } from '../managers/core/axes';
export type { DeviceOptions, I2CDeviceOptions } from '../managers/core/chip';
export { FailedDevice, initOrFallback, isFailedDevice } from '../managers/core/failed-device';
export type { PinDeviceOptions } from '../managers/core/output-pin';
export type { LightSensorOptions } from '../managers/light-sensor/light-sensor-manager';
export type {
  MagnetometerCalibration,
  MagnetometerOptions,
} from '../managers/magnetometer/magnetometer-manager';
export * from '../managers/null-objects';

export { LinuxGpio } from './linux/gpio';
export { LinuxI2CBus } from './linux/i2c-bus';
export { openLinuxWatchdog } from './linux/watchdog';

export type { Board, BoardEvents } from './board/board';
export { loadBoardFile } from './board/board-file';
export {
  type BoardConfig,
  BoardConfigError,
  type DetumbleConfig,
  type DeviceConfig,
  type PowerConfig,
} from './board/config';
export { openBoard, type OpenBoardOptions } from './board/open-board';
export type { PowerHealth } from './board/power-health';

export type { DetumbleLaw, DetumbleLawInput } from './adcs/control/law';
export {
  createDetumbleService,
  type DetumbleEvents,
  type DetumbleOptions,
  type DetumbleService,
  type DetumbleStatus,
} from './adcs/detumble-service';
