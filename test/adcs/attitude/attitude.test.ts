import fc from 'fast-check';
import { CoarseSun } from '../../../src/adcs/attitude/coarse-sun';
import { triad } from '../../../src/adcs/attitude/triad';
import { fromRotationVector, rotateBack } from '../../../src/math/quaternion';
import { expectNear } from '../../support/bench';
import { attitudeErrorsDeg, degreesApart } from './errors';

test('TRIAD recovers any rotation, half turns included', () => {
  const part = fc.double({ min: -3.2, max: 3.2, noNaN: true });
  const examples = [[[Math.PI, 0, 0]], [[0, Math.PI, 0]], [[0, 0, Math.PI]]] as [[number, number, number]][];
  const property = fc.property(fc.tuple(part, part, part), (turn) => {
    const [truth, sun, field] = [fromRotationVector(turn), [0.6, 0, 0.8] as const, [10, -30, 5] as const];
    expect(
      degreesApart(triad([rotateBack(truth, sun), rotateBack(truth, field)], [sun, field]), truth),
    ).toBeLessThan(1e-4);
  });
  fc.assert(property, { seed: 1, examples });
});

test('five faces place a Sun on the sixth side only once they know its full light', () => {
  const sun = new CoarseSun();
  const dark = { plusX: 0, minusX: 0, plusY: 0, minusY: 0, minusZ: 0 };
  expect(sun.direction({ ...dark, minusY: 600 }, null)).toBeNull();
  expectNear(sun.direction({ ...dark, plusX: 800, minusZ: 600 }, null), [0.8, 0, -0.6], 1e-9);
  expectNear(sun.direction({ ...dark, minusY: 600 }, null), [0, -0.6, 0.8], 1e-9);
  for (const plusX of [3, 2000]) expect(sun.direction({ ...dark, plusX }, null)).toBeNull();
});

test("the experiment's quaternion follows the simulator's truth", async () => {
  const errors = await attitudeErrorsDeg(2, 40);
  expect(errors.length).toBeGreaterThan(20);
  expect(errors[errors.length >> 1]).toBeLessThan(3);
});
