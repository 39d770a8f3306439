// The chip table. One line here exports a manager, admits it to board files and puts it in the contract suite.
export * from './burnwire/burnwire';
export * from './fine-sun-sensor/fine-sun-sensor';
export * from './imu/lsm6dsox';
export * from './light-sensor/veml6031x00';
export * from './light-sensor/veml7700';
export * from './load-switch/load-switch';
export * from './magnetometer/lis2mdl';
export * from './magnetometer/lis3mdl';
export * from './magnetometer/mmc5983ma';
export * from './magnetorquer/drv2605l';
export * from './mux/tca9548a';
export * from './power-monitor/ina219';
export * from './rtc/rv3028';
export * from './temperature-sensor/mcp9808';
export * from './temperature-sensor/tmp112';
export * from './watchdog/linux-watchdog';
export * from './watchdog/watchdog';
