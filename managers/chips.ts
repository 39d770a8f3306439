// The chip table. One line here exports a manager, admits it to board files and puts it in the contract suite.
export * from './imu/lsm6dsox';
export * from './magnetometer/lis2mdl';
export * from './magnetometer/lis3mdl';
export * from './magnetorquer/drv2605l';
export * from './mux/tca9548a';
