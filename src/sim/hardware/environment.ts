import type { Clock } from '../../../protos/clock';
import type { Vec3 } from '../../../protos/reading';
import { add, cross, norm, scale, ZERO } from '../../math/vector';
import type { World } from '../world';
import { PowerSystem } from './power-system';

/** The field of a dipole 5 cm away, which is several times the Earth's at a CubeSat coil's full level. */
const COIL_UT_PER_AM2 = 800;
/** A coil's field lags its drive by about L/R. */
const COIL_LAG_MS = 1;
const HISTORY_LENGTH = 8;

/** What the chips of one simulated board share: the world outside, and each other's effects. */
export class Environment {
  /** The board's temperature. */
  temperatureC = 22;
  /** Light that reaches every face, Sun or no Sun. */
  ambientLux = 0;
  readonly power = new PowerSystem();
  readonly world: World;
  readonly #clock: Clock;
  readonly #dipoles = new Map<object, Vec3>();
  /** The latest changes of the total dipole, oldest first. */
  readonly #history = [{ fromMs: -Infinity, dipole: ZERO }];
  #dipole = ZERO;
  #effortAm2Ms = 0;
  #effortUntilMs = 0;

  constructor(world: World, clock: Clock) {
    this.world = world;
    this.#clock = clock;
  }

  /** The coils' true total dipole in A·m². */
  get dipole(): Vec3 {
    return this.#dipole;
  }

  /** The time integral of the dipole's size along each axis, summed, in A·m²·s. */
  get effortAm2S(): number {
    this.#accumulateEffort();
    return this.#effortAm2Ms / 1000;
  }

  dipoleOf(coil: object): Vec3 {
    return this.#dipoles.get(coil) ?? ZERO;
  }

  setCoilDipole(coil: object, dipole: Vec3): void {
    this.#accumulateEffort();
    this.#dipoles.set(coil, dipole);
    let total = ZERO;
    for (const each of this.#dipoles.values()) total = add(total, each);
    this.#dipole = total;
    this.world.setDipole(total);
    const fromMs = this.#clock.now() + COIL_LAG_MS;
    if (this.#history.at(-1)?.fromMs === fromMs) this.#history.pop();
    if (this.#history.push({ fromMs, dipole: total }) > HISTORY_LENGTH) this.#history.shift();
  }

  /** What a magnetometer saw during a conversion that has just ended: the Earth's field and the coils', in µT. */
  fieldDuring(startMs: number, endMs: number): Vec3 {
    let field = this.#earthFieldAt((startMs + endMs) / 2);
    let untilMs = endMs;
    for (let i = this.#history.length - 1; i >= 0 && untilMs > startMs; i--) {
      const { fromMs, dipole } = this.#history[i] as { fromMs: number; dipole: Vec3 };
      const overlapMs = untilMs - Math.max(fromMs, startMs);
      if (overlapMs <= 0) continue;
      field = add(field, scale(dipole, (COIL_UT_PER_AM2 * overlapMs) / (endMs - startMs)));
      untilMs = fromMs;
    }
    return field;
  }

  /** The world only runs forwards, so a moment ago is found by turning the body back (Rodrigues' formula). */
  #earthFieldAt(timeMs: number): Vec3 {
    const field = this.world.field();
    const turn = scale(this.world.rate(), (this.#clock.now() - timeMs) / 1000);
    const angle = norm(turn);
    if (angle < 1e-9) return field;
    const once = cross(turn, field);
    return add(
      field,
      add(scale(once, Math.sin(angle) / angle), scale(cross(turn, once), (1 - Math.cos(angle)) / angle ** 2)),
    );
  }

  #accumulateEffort(): void {
    const [nowMs, dipole] = [this.#clock.now(), this.#dipole];
    this.#effortAm2Ms +=
      (Math.abs(dipole[0]) + Math.abs(dipole[1]) + Math.abs(dipole[2])) * (nowMs - this.#effortUntilMs);
    this.#effortUntilMs = nowMs;
  }
}
