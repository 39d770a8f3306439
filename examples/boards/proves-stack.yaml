# A 1U stack after the PROVES kit, with a Pi as its computer. It has run only on the simulator.
# The pins, the coils' strengths and the inertia are examples: put in your own.
name: proves-stack
buses:
  main: { i2c: 1 }
  power: { i2c: 3 }
devices:
  imu: { chip: lsm6dsox, bus: main, address: 0x6b }
  mag: { chip: lis2mdl, bus: main }
  rtc: { chip: rv3028, bus: main }
  battery: { chip: ina219, bus: power, address: 0x40, shuntOhms: 0.002 }
  solar: { chip: ina219, bus: power, address: 0x41, shuntOhms: 0.002, rail: solar }
  mux: { chip: tca9548a, bus: power, address: 0x77 }

  # Each face has its own switch. The +z face has no coil.
  faceXp: { chip: load-switch, gpio: 5, startsOn: true }
  coilXp: { chip: drv2605l, bus: mux.0, poweredBy: faceXp, axis: x, maxDipole: 0.02 }
  lightXp: { chip: veml7700, bus: mux.0, poweredBy: faceXp, face: +x }
  tempXp: { chip: mcp9808, bus: mux.0, address: 0x1b, poweredBy: faceXp }

  faceXn: { chip: load-switch, gpio: 6, startsOn: true }
  coilXn: { chip: drv2605l, bus: mux.1, poweredBy: faceXn, axis: -x, maxDipole: 0.02 }
  lightXn: { chip: veml7700, bus: mux.1, poweredBy: faceXn, face: -x }
  tempXn: { chip: mcp9808, bus: mux.1, address: 0x1b, poweredBy: faceXn }

  faceYp: { chip: load-switch, gpio: 12, startsOn: true }
  coilYp: { chip: drv2605l, bus: mux.2, poweredBy: faceYp, axis: y, maxDipole: 0.02 }
  lightYp: { chip: veml7700, bus: mux.2, poweredBy: faceYp, face: +y }
  tempYp: { chip: mcp9808, bus: mux.2, address: 0x1b, poweredBy: faceYp }

  faceYn: { chip: load-switch, gpio: 13, startsOn: true }
  coilYn: { chip: drv2605l, bus: mux.3, poweredBy: faceYn, axis: -y, maxDipole: 0.02 }
  lightYn: { chip: veml7700, bus: mux.3, poweredBy: faceYn, face: -y }
  tempYn: { chip: mcp9808, bus: mux.3, address: 0x1b, poweredBy: faceYn }

  faceZn: { chip: load-switch, gpio: 16, startsOn: true }
  coilZn: { chip: drv2605l, bus: mux.5, poweredBy: faceZn, axis: -z, maxDipole: 0.0087 }
  lightZn: { chip: veml6031x00, bus: mux.5, poweredBy: faceZn, face: -z }

  lightZp: { chip: veml6031x00, bus: mux.7, face: +z }

  # The wire burns only while its enable switch is on.
  burnEnable: { chip: load-switch, gpio: 22, row: 0 }
  antenna: { chip: burn-wire, gpio: 23, poweredBy: burnEnable, maxSeconds: 8 }
  watchdog: { chip: watchdog, gpio: 24 }
power:
  degradedVolts: 7.5
  criticalVolts: 6.6
spacecraft:
  inertia: [0.002, 0.002, 0.0018]
  orbit: { altitudeKm: 420, inclinationDeg: 51.6 }
detumble:
  law: auto
