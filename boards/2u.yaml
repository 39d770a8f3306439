# A 2U with EIRSAT-1's inertia, coil strength and orbit, on PROVES parts.
name: 2U
buses:
  main: { i2c: 1 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6b }
  mag: { chip: lis2mdl, bus: main }
  mux: { chip: tca9548a, bus: main, address: 0x77 }
  coilX: { chip: drv2605l, bus: mux.0, axis: x, maxDipole: 0.122 }
  coilY: { chip: drv2605l, bus: mux.2, axis: y, maxDipole: 0.122 }
  coilZ: { chip: drv2605l, bus: mux.5, axis: -z, maxDipole: 0.122 }
spacecraft:
  inertia: [0.01083, 0.01083, 0.00433]
  orbit: { altitudeKm: 510, inclinationDeg: 97.4 }
detumble:
  law: auto
