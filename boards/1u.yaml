# A 1U like PROVES, whose z coil is weak. The inertia is assumed.
name: 1U
buses:
  main: { i2c: 1 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6b }
  mag: { chip: lis2mdl, bus: main }
  mux: { chip: tca9548a, bus: main, address: 0x77 }
  coilX: { chip: drv2605l, bus: mux.0, axis: x, maxDipole: 0.116 }
  coilY: { chip: drv2605l, bus: mux.2, axis: y, maxDipole: 0.116 }
  coilZ: { chip: drv2605l, bus: mux.5, axis: -z, maxDipole: 0.0087 }
spacecraft:
  inertia: [0.0021, 0.0022, 0.0019]
  orbit: { altitudeKm: 420, inclinationDeg: 51.6 }
detumble:
  law: auto
