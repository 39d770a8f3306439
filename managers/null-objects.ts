// One for each kind of device.
export * from './imu/failed';
export * from './magnetometer/failed';
export * from './magnetorquer/failed';
export * from './mux/failed';
