# A typical 3U: a uniform 4 kg box of 10 x 10 x 34 cm, with small torque rods.
name: 3U
buses:
  main: { i2c: 1 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6b }
  mag: { chip: lis2mdl, bus: main }
  mux: { chip: tca9548a, bus: main, address: 0x77 }
  coilX: { chip: drv2605l, bus: mux.0, axis: x, maxDipole: 0.3 }
  coilY: { chip: drv2605l, bus: mux.2, axis: y, maxDipole: 0.3 }
  coilZ: { chip: drv2605l, bus: mux.5, axis: -z, maxDipole: 0.3 }
spacecraft:
  inertia: [0.0419, 0.0419, 0.00667]
  orbit: { altitudeKm: 550, inclinationDeg: 97.6 }
detumble:
  law: auto
