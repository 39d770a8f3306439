import { Matrix } from 'ml-matrix';
import { Covariance } from '../../src/math/covariance';
import { Random } from '../../src/math/random';

function randomCovariance() {
  const random = new Random(1);
  const covariance = new Covariance(4);
  for (let i = 0; i < 6; i++)
    covariance.addOuterProduct(
      Float64Array.from([0, 0, 0, 0], () => random.normal()),
      1,
    );
  return covariance;
}
const dense = (covariance) =>
  new Matrix([0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => covariance.at(i, j))));

test.each([
  [
    'mix',
    (c) => c.mix(1, 3, 0.7),
    [
      [1, 0, 0, 0],
      [0, 1, 0, 0.7],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ],
  ],
  [
    'turn',
    (c) => c.turn(1, [1, 2, 3], [4, 5, 6], [7, 8, 9]),
    [
      [1, 0, 0, 0],
      [0, 1, 4, 7],
      [0, 2, 5, 8],
      [0, 3, 6, 9],
    ],
  ],
])('%s is F P Fᵀ', (_, change, rows) => {
  const covariance = randomCovariance();
  const expected = new Matrix(rows).mmul(dense(covariance)).mmul(new Matrix(rows).transpose());
  change(covariance);
  expect(dense(covariance).sub(expected).norm()).toBeLessThan(1e-9);
});

test('elimination leaves a least-squares fit', () => {
  const sums = new Covariance(3);
  for (const x of [0, 1, 2, 3]) sums.addOuterProduct(Float64Array.of(1, x, 5 + 2 * x), 1);
  const left = sums.clone();
  left.eliminate(0);
  expect(left.at(1, 2) / left.at(1, 1)).toBeCloseTo(2, 12);
  expect(sums.at(0, 0)).toBe(4);
});
