# A typical 6U: a uniform 10 kg box of 10 x 22.6 x 34 cm, with torque rods.
name: 6U
buses:
  main: { i2c: 1 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6b }
  mag: { chip: lis2mdl, bus: main }
  mux: { chip: tca9548a, bus: main, address: 0x77 }
  coilX: { chip: drv2605l, bus: mux.0, axis: x, maxDipole: 0.5 }
  coilY: { chip: drv2605l, bus: mux.2, axis: y, maxDipole: 0.5 }
  coilZ: { chip: drv2605l, bus: mux.5, axis: -z, maxDipole: 0.5 }
spacecraft:
  inertia: [0.139, 0.105, 0.0509]
  orbit: { altitudeKm: 500, inclinationDeg: 51.6 }
detumble:
  law: auto
