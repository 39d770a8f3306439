import type { SelfTestResult } from '../../../managers/core/self-test';
import { type DeviceProto, DeviceState } from '../../../protos/device';
import type { MagnetometerProto } from '../../../protos/magnetometer';
import type { Vec3 } from '../../../protos/reading';
import { addScaled, distance, norm, RAD_PER_DEG, ZERO } from '../../math/vector';
import type { Board } from '../board';
import { quantitiesOf } from '../quantities';
import { switchesNeededBy } from '../wiring';
import { fail, failWithCause, notJudged, type Outcome, pass } from './finding';

/** Well above a sound gyro's bias, which is about 1 °/s on each axis. */
const MOVING_DEG_PER_S = 8;
/** The Earth's field changes by this much in half a second at about 5 °/s. */
const [MOVING_UT, MOTION_WATCH_MS] = [2, 500];
const FIELD_SAMPLES = 5;

export const isWithinLimits = ({ change, low, high }: SelfTestResult): boolean =>
  ([0, 1, 2] as const).every((axis) => change[axis] >= low[axis] && change[axis] <= high[axis]);

/** `motion` is the evidence that the board moves, if there is any. */
export function judgeSelfTest(result: SelfTestResult, motion: string | undefined): Outcome {
  const { change, low, high, unit } = result;
  const limits = [...new Set(low.map((limit, axis) => `${limit} to ${String(high[axis])}`))].join(', z ');
  const detail = `moved ${change.map((part) => part.toFixed(0)).join(', ')} ${unit}; limits ${limits}`;
  if (isWithinLimits(result)) return pass(detail);
  // Motion can push a result out of its limits, but cannot hold an output still.
  if (motion !== undefined && norm(change) > 0) return notJudged(motion);
  return fail(
    detail,
    'Keep it still and away from magnets, cycle its power and try again. Then replace the chip.',
  );
}

async function meanField(magnetometer: MagnetometerProto): Promise<Vec3 | undefined> {
  let mean = ZERO;
  for (let i = 0; i < FIELD_SAMPLES; i++) {
    const field = await magnetometer.getMagneticField();
    if (!field) return undefined;
    mean = addScaled(mean, field.value, 1 / FIELD_SAMPLES);
  }
  return mean;
}

/** Says how it shows that the board moves, if it does. Only sound sensors are asked, or a broken one could excuse itself. */
export async function findMotion(
  board: Board,
  isSound: (device: DeviceProto) => boolean,
): Promise<string | undefined> {
  for (const imu of board.devices('imu').filter(isSound)) {
    const degPerS = norm((await imu.getAngularVelocity())?.value ?? ZERO) / RAD_PER_DEG;
    if (degPerS > MOVING_DEG_PER_S) return `the board is moving: ${imu.name} reads ${degPerS.toFixed(0)} °/s`;
  }
  const magnetometer = board.devices('magnetometer').find(isSound);
  if (!magnetometer) return undefined;
  const before = await meanField(magnetometer);
  await board.clock.sleep(MOTION_WATCH_MS);
  const after = await meanField(magnetometer);
  const driftUt = before && after ? distance(before, after) : 0;
  if (driftUt <= MOVING_UT) return undefined;
  return `the board is moving, or iron near it is: the field drifts by ${driftUt.toFixed(0)} µT`;
}

/** Reads everything that a device can tell. It drives nothing. */
export async function judgeReadings(board: Board, device: DeviceProto): Promise<Outcome> {
  const kind = board.kindOf(device);
  if (device.getState() === DeviceState.Failed) return failWithCause(device, 'it does not work');
  if (kind === 'burnWire') return notJudged('a check never fires a burn wire');
  if (kind === 'watchdog') return notJudged('a check never arms a watchdog');
  if (device.getState() !== DeviceState.Initialized)
    return notJudged(
      `it has no power until ${switchesNeededBy(board.config, device.name).join(' and ')} is on`,
    );
  if (kind === 'rtc' && (await board.device(device.name, kind).getPowerLost())?.value)
    return fail('it has lost the time', 'Check its backup cell, and set it with `setTime()`.');
  const shown: string[] = [];
  for (const { name, unit, decimals, toText, read } of quantitiesOf(board, device)) {
    const { errors } = device.counters;
    const reading = await read(device);
    if (reading?.saturated)
      return fail(
        `its ${name} is saturated`,
        'Take away what drives it so far, or widen its range in the board file.',
      );
    if (reading) {
      const size = typeof reading.value === 'number' ? reading.value : norm(reading.value);
      shown.push(`${name} ${toText?.(size) ?? size.toFixed(decimals)} ${unit}`.trim());
      // No reading without any trouble is an answer too, as from a sun sensor in the dark.
    } else if (device.counters.errors > errors || device.getState() !== DeviceState.Initialized)
      return failWithCause(device, `it gives no ${name}`);
  }
  return pass(shown.join(', ') || 'it answers');
}
