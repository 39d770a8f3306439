import { fitIron } from '../../../src/adcs/calibration/fit';
import { Random } from '../../../src/math/random';
import { add, scale } from '../../../src/math/vector';
import { band, CORRECTION, FIELD_UT, OFFSET, readings, worstError } from './readings';

const circles = (count) => (random, i) => {
  const point = band(0)(random);
  return [0, 1, 2].map((axis) => point[(axis + (i % count)) % 3]);
};
const strays = (count, sigma, seed = 2) => {
  const random = new Random(seed);
  return Array.from({ length: count }, () => add(OFFSET, random.normalVector(sigma)));
};

function expectTrueIron(fit, offset = OFFSET) {
  expect(worstError(fit.offset, offset)).toBeLessThan(0.2);
  expect(worstError(fit.matrix, CORRECTION)).toBeLessThan(0.005);
}

test('recovers known iron, and leaves only the noise', () => {
  const fit = fitIron(readings());
  expectTrueIron(fit);
  expect(fit.fieldStrength).toBeCloseTo(FIELD_UT, 0);
  expect(fit.scatterBeforePercent).toBeGreaterThan(15);
  expect(fit.scatterAfterPercent).toBeCloseTo((100 * 0.3) / FIELD_UT, 1);
  expect(fit.coveragePercent).toBeGreaterThan(95);
  expect(fit).toMatchObject({ outliers: 0, warnings: [] });
});

test('an offset a thousand times the field costs no accuracy', () => {
  const offset = [30_000, -50_000, 10_000];
  expectTrueIron(fitIron(readings({ offset })), offset);
});

test.each([1e-6, 1e3])('works in any unit: %d to the µT', (unit) => {
  const fit = fitIron(readings({ count: 200 }).map((reading) => scale(reading, unit)));
  expectTrueIron({ ...fit, offset: scale(fit.offset, 1 / unit) });
});

test('spikes, zeros and full-scale readings are left out and counted', () => {
  const bad = [...strays(30, 500), ...Array(20).fill([0, 0, 0]), [4915, 4915, -4915], [1e12, 0, 0]];
  const fit = fitIron([...bad, ...readings()]);
  expectTrueIron(fit);
  expect(fit.outliers).toBe(bad.length);
  expect(fit.warnings).toEqual([expect.stringMatching(/12% .* outliers/)]);
});

test('time spent lying still does not outvote the turning', () => {
  expectTrueIron(fitIron([...readings({ count: 1000, direction: () => [0, 0.6, 0.8] }), ...readings()]));
});

test('one full turn about each axis is enough', () => {
  expectTrueIron(fitIron(readings({ direction: circles(3) })));
});

test('half the sphere gives a fit, with a warning that names the missing side', () => {
  const upper = (random) => random.direction().map((value, axis) => (axis === 2 ? Math.abs(value) : value));
  const fit = fitIron(readings({ direction: upper, noise: 0.1 }));
  expectTrueIron(fit);
  expect(fit.warnings).toEqual([expect.stringMatching(/thin.*-z side/)]);
});

const few = (options) => readings({ count: 100, ...options });
const onGrid = (points) => points.map((point) => point.map((value) => 0.15 * Math.round(value / 0.15)));

test.each([
  ['one plane', few({ direction: band(0) }), /one plane.*about z/],
  ['one exact plane', few({ direction: band(0), noise: 0 }), /one plane/],
  ['one plane with z stuck', few({ direction: band(0) }).map(([x, y]) => [x, y, 5]), /one plane/],
  ['one plane with a wobble', few({ direction: band(7) }), /one plane/],
  [
    'one plane and outliers that a fit could bend to',
    [...few({ direction: band(0) }), ...strays(8, 60)],
    /coverage/,
  ],
  ['two circles', few({ direction: circles(2) }), /coverage/],
  ['a sensor at rest', few({ direction: () => [1, 0, 0] }), /coverage/],
  ['a quiet sensor at rest', onGrid(readings({ direction: () => [1, 0, 0], noise: 0.12 })), /coverage/],
  ['a frozen sensor', Array(100).fill([1, 2, 3]), /hardly change/],
  ['noise', strays(100, 50), /not outline an ellipsoid/],
  ['a handful', readings({ count: 12 }), /Too few readings: 12/],
])('refuses %s, with advice', (_, points, reason) => {
  expect(() => fitIron(points)).toThrow(new RegExp(`${reason.source}.*all three axes`));
});
