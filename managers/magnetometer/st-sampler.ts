import type { Clock } from '../../protos/clock';
import { int16LE, isClipped, vectorLE } from '../core/bytes';
import { rejectStuckBytes } from '../core/data-checks';
import type { Bits, Registers } from '../core/registers';
import { runSelfTests, type SelfTestProcedure, type SelfTestResult } from '../core/self-test';
import type { FieldSample } from './magnetometer-manager';

/** Where an ST magnetometer keeps its outputs, and how it is set to run. */
export interface StLayout {
  statusRegister: number;
  /** Pointers for bursts. */
  fieldPointer: number;
  temperaturePointer: number;
  microteslaPerCount: number;
  /** The write that starts one conversion, and how long that takes. */
  trigger: Bits;
  conversionMs: number;
  /** The continuous rate. Without one, each sample is triggered. */
  rateHz: number | undefined;
}

/** The part of the self-test that differs between the chips. Limits are in µT. */
export type StSelfTest = Omit<SelfTestProcedure, 'sensor' | 'unit' | 'settleMs' | 'ready' | 'outputPointer'>;

const XYZ_READY = 0x08;
const SELF_TEST_SETTLE_MS = 60;

/** Takes samples from the LIS2MDL and LIS3MDL, which share their status and output formats. */
export class StSampler {
  /** In continuous mode the outputs can be a period old, and their conversion began before that. */
  readonly maxSampleAgeMs: number;
  readonly #registers: Registers;
  readonly #clock: Clock;
  readonly #layout: StLayout;
  readonly #ready: Bits;
  #mayHoldOldSample = false;

  constructor(registers: Registers, clock: Clock, layout: StLayout) {
    this.#registers = registers;
    this.#clock = clock;
    this.#layout = layout;
    this.#ready = { register: layout.statusRegister, value: XYZ_READY, mask: XYZ_READY };
    this.maxSampleAgeMs = layout.rateHz ? 1000 / layout.rateHz + layout.conversionMs : 0;
  }

  /** Call after a reset, which may leave an earlier sample marked as ready. */
  async discardSample(): Promise<void> {
    await this.#registers.read(this.#layout.fieldPointer, 6);
  }

  async field(): Promise<FieldSample> {
    const { rateHz, trigger, conversionMs, fieldPointer, microteslaPerCount } = this.#layout;
    let timestamp: number;
    if (rateHz) {
      await this.#registers.waitFor(this.#ready, 250 / rateHz, 3000 / rateHz + 20, 'a new sample');
      timestamp = this.#clock.now();
    } else {
      // A sample left unread by a failed call would keep the ready flag set.
      if (this.#mayHoldOldSample) await this.discardSample();
      this.#mayHoldOldSample = true;
      await this.#registers.write(trigger.register, trigger.value);
      timestamp = this.#clock.now() + conversionMs / 2;
      await this.#clock.sleep(conversionMs);
      await this.#registers.waitFor(this.#ready, 2, 40, 'a conversion to finish');
    }
    const bytes = await this.#registers.read(fieldPointer, 6);
    this.#mayHoldOldSample = false;
    rejectStuckBytes(bytes);
    const counts = vectorLE(bytes, 0);
    return { counts, microteslaPerCount, isSaturated: isClipped(counts), timestamp };
  }

  /** `configure` puts the chip's usual settings back. */
  selfTest(test: StSelfTest, configure: () => Promise<void>): Promise<SelfTestResult[]> {
    const outputPointer = this.#layout.fieldPointer;
    const shared = { sensor: 'field', unit: 'µT', settleMs: SELF_TEST_SETTLE_MS, ready: this.#ready };
    this.#mayHoldOldSample = true;
    return runSelfTests([{ ...test, ...shared, outputPointer }], this.#registers, this.#clock, configure);
  }

  /** The temperature is converted with the field. It has its own read: the LIS3MDL's burst wraps after Z. */
  async celsius(): Promise<number> {
    await this.field();
    return 25 + int16LE(await this.#registers.read(this.#layout.temperaturePointer, 2), 0) / 8;
  }
}
