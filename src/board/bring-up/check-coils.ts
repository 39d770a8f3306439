import { type Axis, directionOf } from '../../../managers/core/axes';
import { DeviceState } from '../../../protos/device';
import type { MagnetometerProto } from '../../../protos/magnetometer';
import type { Vec3 } from '../../../protos/reading';
import { dot, scale } from '../../math/vector';
import type { Board } from '../board';
import type { Baseline } from './baseline';
import { CoilPulser } from './coil-response';
import { type Finding, notJudged } from './finding';
import { type Comparison, judgeAgainstBaseline, judgeLife } from './judge-coils';

/** What the coils are judged with. */
export interface CoilBench {
  /** A sound magnetometer on a board at rest, or else why there is none. */
  witness: MagnetometerProto | string;
  baseline?: Baseline;
  signal?: AbortSignal;
}

function frameOf(board: Board, magnetometer: string): string {
  const entry = board.config.devices[magnetometer];
  return `${String(entry?.axes)}${entry?.negate ? ' negated' : ''}`;
}

const axisOf = (board: Board, coil: string): Axis => board.config.devices[coil]?.axis as Axis;

/** The field that the baseline predicts for a coil, or else why it predicts none. */
function expectedField(board: Board, coil: string, witness: string, baseline?: Baseline): Vec3 | string {
  if (!baseline) return 'no baseline, so a reversed coil would not show';
  if (baseline.magnetometer !== witness)
    return `the baseline is for ${baseline.magnetometer}, not ${witness}`;
  if (baseline.frame !== frameOf(board, witness))
    return `the axes of ${witness} have changed since the baseline`;
  const saved = Object.hasOwn(baseline.coils, coil) ? baseline.coils[coil] : undefined;
  if (!saved) return 'it is not in the baseline';
  // Changing the sign of `axis` is a fair cure for reversed wires.
  const sign = dot(directionOf(saved.axis), directionOf(axisOf(board, coil)));
  return sign === 0 ? `its axis was ${saved.axis} for the baseline` : scale(saved.fieldUt, sign);
}

/** Pulses each working coil. `measured` is a new baseline, if every coil of the board showed a field. */
export async function checkCoils(
  board: Board,
  { witness, baseline, signal }: CoilBench,
): Promise<{ findings: Finding[]; measured?: Baseline }> {
  const pulser = new CoilPulser(board, signal);
  const coils = board.devices('magnetorquer');
  const findings: Finding[] = [];
  const comparisons: Comparison[] = [];
  const live: [string, Baseline['coils'][string]][] = [];
  for (const coil of coils.filter((each) => each.getState() === DeviceState.Initialized)) {
    const { name } = coil;
    if (typeof witness === 'string') {
      findings.push({
        device: name,
        test: 'pulse',
        ...((await pulser.exercise(coil)) ?? notJudged(witness)),
      });
      continue;
    }
    const response = await pulser.measure(coil, witness);
    if ('verdict' in response) {
      findings.push({ device: name, test: 'pulse', ...response });
      continue;
    }
    const expected = expectedField(board, name, witness.name, baseline);
    const life = judgeLife(
      response,
      coil.maxDipole,
      witness.name,
      typeof expected === 'string' ? undefined : expected,
    );
    findings.push({ device: name, test: 'pulse', ...life });
    if (life.verdict !== 'pass') continue;
    const [x = 0, y = 0, z = 0] = response.fieldUt.map((part) => Number(part.toFixed(3)));
    live.push([name, { axis: axisOf(board, name), fieldUt: [x, y, z] }]);
    if (typeof expected === 'string')
      findings.push({ device: name, test: 'baseline', ...notJudged(expected) });
    else comparisons.push({ name, ...response, expectedUt: expected });
  }
  for (const coil of comparisons)
    findings.push({ device: coil.name, test: 'baseline', ...judgeAgainstBaseline(coil, comparisons) });
  if (typeof witness === 'string' || live.length === 0 || live.length < coils.length) return { findings };
  const frame = frameOf(board, witness.name);
  return {
    findings,
    measured: { version: 1, magnetometer: witness.name, frame, coils: Object.fromEntries(live) },
  };
}
