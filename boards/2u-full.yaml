# A 2U with everything that EIRSAT-1's procedures operate: the default craft of the on-board functions.
# It has no detumble section, so the ADCS starts in Standby.
name: 2U full
buses:
  main: { i2c: 1 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6b }
  mag1: { chip: lis2mdl, bus: main }
  mag2: { chip: lis3mdl, bus: main, address: 0x1c }
  battery: { chip: ina219, bus: main, address: 0x40, rail: battery, shuntOhms: 0.1 }
  bus5v: { chip: ina219, bus: main, address: 0x44, rail: 5v, shuntOhms: 0.1 }
  bus3v3: { chip: ina219, bus: main, address: 0x45, rail: 3v3, shuntOhms: 0.1 }
  mux: { chip: tca9548a, bus: main, address: 0x77 }

  # A coil's axis gives its row of testModeMtq. Together they make 0.122 A·m² on each axis.
  mtq1: { chip: drv2605l, bus: mux.0, axis: x, maxDipole: 0.061 }
  mtq2: { chip: drv2605l, bus: mux.1, axis: y, maxDipole: 0.061 }
  mtq3: { chip: drv2605l, bus: mux.2, axis: -x, maxDipole: 0.061 }
  mtq4: { chip: drv2605l, bus: mux.3, axis: -y, maxDipole: 0.061 }
  mtq5: { chip: drv2605l, bus: mux.4, axis: -z, maxDipole: 0.122 }

  css1: { chip: veml7700, bus: mux.4, face: -z }
  css2: { chip: veml7700, bus: mux.0, face: x }
  css3: { chip: veml7700, bus: mux.3, face: -y }
  css4: { chip: veml7700, bus: mux.1, face: y }
  css5: { chip: veml7700, bus: mux.2, face: -x }
  # It covers the one face that has no coarse sensor.
  fss: { chip: fine-sun-sensor, bus: mux.5, face: z, poweredBy: pdm8 }

  pdm1: { chip: load-switch, gpio: 16, row: 0 }
  pdm2: { chip: load-switch, gpio: 17, row: 1 }
  pdm3: { chip: load-switch, gpio: 18, row: 2 }
  pdm4: { chip: load-switch, gpio: 19, row: 3 }
  pdm5: { chip: load-switch, gpio: 20, row: 4 }
  pdm6: { chip: load-switch, gpio: 21, row: 5 }
  pdm7: { chip: load-switch, gpio: 22, row: 6 }
  pdm8: { chip: load-switch, gpio: 23, row: 7 }
  pdm9: { chip: load-switch, gpio: 24, row: 8 }
  pdm10: { chip: load-switch, gpio: 25, row: 9 }
spacecraft:
  inertia: [0.01083, 0.01083, 0.00433]
  orbit: { altitudeKm: 510, inclinationDeg: 97.4 }
