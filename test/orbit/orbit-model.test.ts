import { geodeticToEcf, gstime } from 'satellite.js';
import { orbitElements } from '../../src/math/kepler';
import { cross, distance, dot, norm, RAD_PER_DEG, unit } from '../../src/math/vector';
import { GeomagneticField } from '../../src/orbit/geomagnetic-field';
import { OrbitModel } from '../../src/orbit/orbit-model';
import { tleEpochMs } from '../../src/orbit/trajectory';

// The first verification case of Vallado and others, "Revisiting Spacetrack Report #3".
const VANGUARD = [
  '1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753',
  '2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667',
] as const;

describe('the field', () => {
  // NOAA's WMM2025 test values: year, height in km, latitude, longitude, then north, east and down in nT.
  test.each([
    [2025, 28, 89, -121, -255.4, -1482.5, 56194.3],
    [2025, 65, 43, 93, 24299.9, 210.5, 50037.9],
    [2025, 18, 0, 21, 29274.8, 659.8, -14316.7],
    [2026, 74, -57, 3, 13268.1, -5498.2, -23576.1],
  ])('in %d at %d km, %d°, %d° matches NOAA', (year, height, latitudeDeg, longitudeDeg, ...expected) => {
    const date = new Date(Date.UTC(year, 0, 1));
    const latitude = latitudeDeg * RAD_PER_DEG;
    const longitude = longitudeDeg * RAD_PER_DEG + gstime(date);
    const { x, y, z } = geodeticToEcf({ latitude, longitude, height });
    const east = [-Math.sin(longitude), Math.cos(longitude), 0];
    const down = [Math.cos(longitude), Math.sin(longitude), Math.tan(latitude)].map((c) => -c);
    const field = new GeomagneticField().at([x, y, z], date.getTime());
    const localNt = [unit(cross(east, down)), east, unit(down)].map((axis) => 1000 * dot(axis, field));
    expect(distance(localNt, expected)).toBeLessThan(1);
  });

  test.each([1970, 2030, 2060])('is plausible and silent in %d, outside the model', (year) => {
    const complaint = jest.spyOn(console, 'error');
    const strength = norm(new OrbitModel({ altitudeKm: 500, inclinationDeg: 60 }).field(Date.UTC(year, 5)));
    expect(strength).toBeGreaterThan(17);
    expect(strength).toBeLessThan(55);
    expect(complaint).not.toHaveBeenCalled();
  });
});

describe('the position', () => {
  test('on a circle at 420 km repeats in 93 minutes and peaks at the inclination', () => {
    const model = new OrbitModel({ altitudeKm: 420, inclinationDeg: 51.6 });
    const periodMs = 92.97 * 60_000;
    expect(distance(model.positionKm(periodMs), model.positionKm(0))).toBeLessThan(5);
    expect(Math.asin(unit(model.positionKm(periodMs / 4))[2]) / RAD_PER_DEG).toBeCloseTo(51.6, 2);
  });

  test('from a TLE matches the published SGP4 result', () => {
    const position = new OrbitModel({ tle: VANGUARD }).positionKm(tleEpochMs(VANGUARD) + 360 * 60_000);
    expect(distance(position, [-7154.031, -3783.177, -3536.194])).toBeLessThan(0.01);
    expect(new Date(tleEpochMs(VANGUARD)).toISOString()).toMatch(/^2000-06-27T18:50:19/);
  });

  test('from a malformed TLE is refused', () => {
    expect(() => new OrbitModel({ tle: ['1 x', '2 y'] }).positionKm(0)).toThrow(/TLE/);
  });

  test("a TLE's columns give its inclination and mean motion", () => {
    const { inclinationRad, meanMotionRadPerS } = orbitElements({ tle: VANGUARD });
    expect(inclinationRad / RAD_PER_DEG).toBeCloseTo(34.2682);
    expect((2 * Math.PI) / meanMotionRadPerS / 60).toBeCloseTo(133.04, 1);
  });
});

describe('the Sun', () => {
  const model = new OrbitModel({ altitudeKm: 420, inclinationDeg: 0 });
  const equinoxMs = Date.UTC(2026, 2, 20, 14, 46);

  test('lies along x at the March equinox, and 23.44° north at the June solstice', () => {
    expect(distance(model.sunDirection(equinoxMs), [1, 0, 0])).toBeLessThan(0.01 * RAD_PER_DEG);
    expect(Math.asin(model.sunDirection(Date.UTC(2026, 5, 21, 8))[2]) / RAD_PER_DEG).toBeCloseTo(23.44, 1);
  });

  test('is hidden for 36 minutes of an edge-on orbit at 420 km', () => {
    const minutes = Array.from({ length: 93 }, (_, minute) => model.isEclipsed(equinoxMs + minute * 60_000));
    expect(Math.abs(minutes.filter(Boolean).length - 36)).toBeLessThanOrEqual(1);
  });
});
