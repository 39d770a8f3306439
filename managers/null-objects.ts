// One for each kind of device.
export * from './burnwire/failed';
export * from './fine-sun-sensor/failed';
export * from './imu/failed';
export * from './light-sensor/failed';
export * from './load-switch/failed';
export * from './magnetometer/failed';
export * from './magnetorquer/failed';
export * from './mux/failed';
export * from './power-monitor/failed';
export * from './rtc/failed';
export * from './temperature-sensor/failed';
export * from './watchdog/failed';
