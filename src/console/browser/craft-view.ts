import { byId, part, show, sizeOf } from './dom.js';
import type { Status } from './protocol.js';

type Vector = [number, number, number];
type Quaternion = [number, number, number, number];

/** A 2U, in the view's units. */
const HALF_SIZE: Vector = [38, 38, 76];
const FRAME_MS = 50;
/** Less than this moves no corner by a pixel, and is not worth a frame. */
const LEAST_TURN_DEG = 0.8;
const SVG = 'http://www.w3.org/2000/svg';

const multiply = ([a, b, c, d]: Quaternion, [w, x, y, z]: Quaternion): Quaternion => [
  a * w - b * x - c * y - d * z,
  a * x + b * w + c * z - d * y,
  a * y - b * z + c * w + d * x,
  a * z + b * y - c * x + d * w,
];

function rotate(q: Quaternion, vector: readonly number[]): Vector {
  const turned = multiply(multiply(q, [0, ...(vector as Vector)]), [q[0], -q[1], -q[2], -q[3]]);
  return [turned[1], turned[2], turned[3]];
}

function turn(degrees: readonly number[]): Quaternion {
  const size = Math.hypot(...degrees);
  const half = (size * Math.PI) / 360;
  return [
    Math.cos(half),
    ...(degrees.map((each) => (size > 0 ? (each * Math.sin(half)) / size : 0)) as Vector),
  ];
}

/** A cuboid that turns as the craft does. */
export class CraftView {
  /** From the side and a little above, with z up. */
  readonly #camera = multiply(turn([-68, 0, 0]), turn([0, 0, -125]));
  readonly #faces = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => this.#makeFace(axis, sign)));
  #attitude: Quaternion = [1, 0, 0, 0];
  #rateDegPerS: number[] = [];
  #drawnAtMs = 0;

  constructor() {
    this.#draw();
    const isCalm = matchMedia('(prefers-reduced-motion: reduce)');
    setInterval(() => {
      const turnDeg = (Math.hypot(...this.#rateDegPerS) * (performance.now() - this.#drawnAtMs)) / 1000;
      if (turnDeg >= LEAST_TURN_DEG && !isCalm.matches && !document.hidden) this.#advance();
    }, FRAME_MS);
  }

  /** Stops it, since nothing is known of how the craft turns now. */
  freeze(): void {
    this.#rateDegPerS = [];
  }

  /** Takes the simulator's true attitude where there is one, and else follows the gyro. */
  update({ simulator, rate: gyroRate }: Status): void {
    const rate = simulator?.rate ?? gyroRate;
    const isKnown = sizeOf(rate) !== null;
    this.#advance();
    this.#rateDegPerS = isKnown ? rate.map(Number) : [];
    // Sped up, the true attitude would be a strobe.
    const isTrue = simulator !== undefined && simulator.speed <= 1;
    if (isTrue) {
      this.#attitude = simulator.attitude.map(Number) as Quaternion;
      this.#rateDegPerS = this.#rateDegPerS.map((each) => each * simulator.speed);
      this.#draw();
    }
    const source = isTrue
      ? 'true attitude'
      : simulator
        ? 'true rate, in real time'
        : 'from the gyro, so it drifts';
    show(part('craft-source'), isKnown ? `View: ${source}` : 'View: no gyro reading');
  }

  #advance(): void {
    const seconds = (performance.now() - this.#drawnAtMs) / 1000;
    this.#drawnAtMs = performance.now();
    if (this.#rateDegPerS.length === 0) return;
    const next = multiply(this.#attitude, turn(this.#rateDegPerS.map((each) => each * seconds)));
    this.#attitude = next.map((each) => each / Math.hypot(...next)) as Quaternion;
    this.#draw();
  }

  #makeFace(axis: number, sign: number): (view: Quaternion) => void {
    const [shape, label] = [document.createElementNS(SVG, 'polygon'), document.createElementNS(SVG, 'text')];
    const name = 'xyz'.charAt(axis);
    label.textContent = (sign > 0 ? '+' : '−') + name;
    shape.classList.add(name);
    byId('craft', SVGSVGElement).prepend(shape);
    byId('craft', SVGSVGElement).append(label);
    const pointAt = (u: number, v: number): number[] =>
      HALF_SIZE.map((half, i) => half * ([sign, u, v][(i - axis + 3) % 3] ?? 0));
    const corners = [pointAt(1, 1), pointAt(1, -1), pointAt(-1, -1), pointAt(-1, 1)];
    return (view) => {
      const centre = rotate(view, pointAt(0, 0));
      const facing = centre[2] / Math.hypot(...centre);
      const points = corners
        .map((corner) => rotate(view, corner))
        .map(([x, y]) => `${x.toFixed(1)},${(-y).toFixed(1)}`);
      shape.setAttribute('points', facing > 0 ? points.join(' ') : '');
      shape.setAttribute('fill-opacity', (0.2 + 0.5 * facing).toFixed(2));
      label.setAttribute('transform', `translate(${centre[0].toFixed(1)} ${(-centre[1]).toFixed(1)})`);
      label.setAttribute('opacity', Math.max(0, Math.min(1, 6 * facing - 2.6)).toFixed(2));
    };
  }

  #draw(): void {
    const view = multiply(this.#camera, this.#attitude);
    for (const drawFace of this.#faces) drawFace(view);
  }
}
