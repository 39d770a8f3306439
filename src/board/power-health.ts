import { backgroundSleep } from '../../managers/core/background-sleep';
import { between, fields } from '../../managers/core/schema';
import type { Clock } from '../../protos/clock';
import { DeviceState } from '../../protos/device';
import type { PowerMonitorProto } from '../../protos/power-monitor';
import type { PowerConfig } from './config';

/** The battery's condition. It is `unknown` without a working monitor on the `battery` rail. */
export type PowerHealth = 'nominal' | 'degraded' | 'critical' | 'unknown';

// For two lithium cells. EIRSAT-1 enters Safe mode at 7.5 V, and loses power at 6.1 V.
export const powerSchema = fields({
  degradedVolts: between(0.1, 32, 'V').default(7.5),
  criticalVolts: between(0.1, 32, 'V').default(6.6),
  hysteresisVolts: between(0, 5, 'V').default(0.2),
  maxCurrentMa: between(1, 100_000, 'mA').optional(),
}).refine(({ degradedVolts, criticalVolts }) => criticalVolts < degradedVolts, {
  path: ['criticalVolts'],
  error: 'expected less than degradedVolts; their defaults are 6.6 and 7.5, so give both for another battery',
});

const POLL_MS = 250;
/** A current that was too high must fall to this share of the limit. */
const CURRENT_RECOVERY_SHARE = 0.9;

/** Judges the battery from its monitors, the first that answers. Without one it does nothing at all. */
export class BatteryWatch {
  health: PowerHealth = 'unknown';
  readonly #monitors: readonly PowerMonitorProto[];
  readonly #limits: ReturnType<typeof powerSchema.parse>;
  readonly #clock: Clock;
  readonly #onPoll: (previous: PowerHealth) => void;
  readonly #stop = new AbortController();
  #isCritical = false;
  #isLow = false;
  #isOverloaded = false;

  constructor(
    monitors: readonly PowerMonitorProto[],
    config: PowerConfig | undefined,
    clock: Clock,
    onPoll: (previous: PowerHealth) => void,
  ) {
    this.#monitors = monitors.filter(({ rail }) => rail === 'battery');
    this.#limits = powerSchema.parse(config ?? {});
    this.#clock = clock;
    this.#onPoll = onPoll;
  }

  /** Why the coils must stay off. A flat battery can take its monitor with it, so losing that lifts nothing. */
  coilObstacle(): string | undefined {
    if (!this.#isCritical) return undefined;
    const { criticalVolts, hysteresisVolts } = this.#limits;
    const recoveryVolts = (criticalVolts + hysteresisVolts).toFixed(2);
    return `Power is critical, so the coils stay off until the battery reads above ${recoveryVolts} V.`;
  }

  /** Resolves after the first judgement. */
  async start(): Promise<void> {
    if (this.#monitors.length === 0) return;
    await this.#poll();
    void this.#watch();
  }

  stop(): void {
    this.#stop.abort();
  }

  async #watch(): Promise<void> {
    for (;;) {
      await backgroundSleep(this.#clock, POLL_MS, this.#stop.signal);
      if (this.#stop.signal.aborted) return;
      await this.#poll();
    }
  }

  async #poll(): Promise<void> {
    const previous = this.health;
    const health = await this.#judge();
    if (this.#stop.signal.aborted) return;
    this.health = health;
    this.#onPoll(previous);
  }

  async #judge(): Promise<PowerHealth> {
    const { degradedVolts, criticalVolts, hysteresisVolts, maxCurrentMa } = this.#limits;
    for (const monitor of this.#monitors) {
      const volts = (await monitor.getBusVoltage())?.value;
      if (volts === undefined) continue;
      const current = maxCurrentMa === undefined ? null : await monitor.getCurrent();
      if (current && maxCurrentMa !== undefined) {
        this.#isOverloaded =
          Math.abs(current.value) > maxCurrentMa * (this.#isOverloaded ? CURRENT_RECOVERY_SHARE : 1);
      }
      this.#isCritical = volts <= criticalVolts + (this.#isCritical ? hysteresisVolts : 0);
      this.#isLow = volts <= degradedVolts + (this.#isLow ? hysteresisVolts : 0);
      if (this.#isCritical) return 'critical';
      return this.#isLow || this.#isOverloaded ? 'degraded' : 'nominal';
    }
    const states = this.#monitors.map((monitor) => monitor.getState());
    // Disabling the monitors is how an operator overrules them.
    if (states.every((state) => state === DeviceState.Disabled)) this.#isCritical = false;
    // One missed reading changes nothing: a monitor that goes on missing them fails within three.
    return states.includes(DeviceState.Initialized) ? this.health : 'unknown';
  }
}
