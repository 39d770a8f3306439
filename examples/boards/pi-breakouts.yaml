# A Raspberry Pi with two breakout boards on its I2C header pins (3 is SDA, 5 is SCL).
name: pi-breakouts
buses:
  main: { i2c: 1 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6a }
  mag: { chip: lis2mdl, bus: main }
