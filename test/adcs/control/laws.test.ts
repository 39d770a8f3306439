import fc from 'fast-check';
import { bangBang, bdot, bdotGain, bdotRate, saturate } from '../../../src/adcs/control/classic-laws';
import { Planner } from '../../../src/adcs/control/planner';
import { cross, distance, dot, scale, ZERO } from '../../../src/math/vector';
import { CRAFT_2U } from './rig';

const vectors = (size) => fc.tuple(...[0, 1, 2].map(() => fc.double({ min: -size, max: size, noNaN: true })));
const maxDipole = [0.1, 0.2, 0.3];

test("the gain is Avanzini and Giulietti's", () => {
  // 510 km has a period of 94.8 minutes.
  const expected = 2 * ((2 * Math.PI) / (94.8 * 60)) * (1 + 0.9917) * 0.00433;
  expect(bdotGain(CRAFT_2U.inertia, CRAFT_2U.orbit) / expected).toBeCloseTo(1, 2);
});

test.each([bdot, bdotRate])('%p asks for a torque of −gain × the rate square to the field', (law) => {
  const [rate, field] = [
    [0.2, 0, 0.1],
    [0, 0, 40],
  ];
  const dipole = law({ field, fieldRate: cross(field, rate), rate, maxDipole, gain: 2e-5 });
  expect(distance(cross(dipole, scale(field, 1e-6)), [-0.2 * 2e-5, 0, 0])).toBeLessThan(1e-15);
});

test.each([bangBang, bdot, bdotRate])('%p never adds energy, saturated or not, with a gyro or not', (law) => {
  const property = fc.property(vectors(5), vectors(50), fc.boolean(), (rate, field, hasGyro) => {
    const input = {
      field,
      fieldRate: cross(field, rate),
      rate: hasGyro ? rate : null,
      maxDipole,
      gain: 1e-4,
    };
    return dot(cross(saturate(law(input), maxDipole), field), rate) <= 1e-12;
  });
  fc.assert(property, { seed: 1 });
});

test('saturation is per coil, and turns nonsense into zero', () => {
  expect(saturate([-5, 0.1, Infinity], maxDipole)).toEqual([-0.1, 0.1, 0.3]);
  expect(saturate([NaN, undefined, -1], [1, 1, 0])).toEqual([0, 0, 0]);
});

describe('the planner', () => {
  const plan = (input) =>
    new Planner().dipole({
      field: [0, 0, 40],
      fieldDrift: [0.08, 0, 0],
      meanField: { field: ZERO, seconds: 0 },
      maxDipole,
      duty: 1,
      meanMotionRadPerS: 0.0011,
      ...input,
    });

  test('pushes straight against momentum that stays square to the field', () => {
    expect(distance(plan({ momentum: [0, 0.005, 0] }), [0.1, 0, 0])).toBeLessThan(1e-9);
  });

  test('acts on momentum that lies along the field, where B-dot can do nothing', () => {
    const torque = cross(plan({ momentum: [0, 0, 0.005] }), [0, 0, 40]);
    // The field will tip towards +x, where a torque against z also pushes towards +x. So it first pushes to −x.
    expect(torque[0]).toBeLessThan(0);
  });

  test('stays within the coils for any input', () => {
    const property = fc.property(vectors(0.1), vectors(50), vectors(0.1), (momentum, field, fieldDrift) =>
      saturate(plan({ momentum, field, fieldDrift }), [9, 9, 9]).every((m, i) => Math.abs(m) <= maxDipole[i]),
    );
    fc.assert(property, { seed: 1 });
  });
});
