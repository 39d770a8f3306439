import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { OnBoardEvent } from '../../src/ops';
import { type SimulatedSpacecraftOptions, simulateSpacecraft } from '../../src/sim/spacecraft';

// The manual's words, restated.
export const [STANDBY, DETUMBLE, SPIN, TEST] = [0x00000000, 0x00010000, 0x00020000, 0x5550aaa8];
export const [SEPARATION, COMMISSIONING, NOMINAL, WBC, SAFE] = [0, 1, 2, 3, 4];
export const MODE_STATE = 'platform.ADCS.adcsModeState';
export const MTQ = 'platform.ADCS.testModeMtq';
export const MODE = 'mission.ModeManager.Mode';
export const DEG = Math.PI / 180;

const tidies: (() => unknown)[] = [];
afterEach(async () => {
  for (const tidy of tidies.splice(0).reverse()) await tidy();
});

export function tempDir() {
  const path = mkdtempSync(join(tmpdir(), 'flatsat-ops-'));
  tidies.push(() => rmSync(path, { recursive: true }));
  return path;
}

/** A simulated craft that is closed after the test. */
export async function boot(options: SimulatedSpacecraftOptions = {}) {
  const craft = await simulateSpacecraft(options);
  tidies.push(craft.close);
  const events: OnBoardEvent[] = craft.registry.recentEvents();
  craft.ops.onEvent((event) => events.push(event));
  return {
    ...craft,
    /** The texts of the events whose full name ends so. */
    texts: (name: string) =>
      events.filter((e) => `${e.source}.${e.name}`.endsWith(name)).map(({ text }) => text),
    /** Engineering values, with null for an invalid row. */
    values: async (name: string) =>
      (await craft.ops.read(name)).map((row) => (row.valid ? (row.value as number) : null)),
    go: (mode: string) => craft.ops.invoke(`mission.ModeManager.TransitionTo${mode}Mode`),
    trueRateDegPerS: () => craft.hardware.world.rate().map((part) => part / DEG),
  };
}

export const refusal = (code: string, message: RegExp) => ({
  name: 'NackError',
  code,
  message: expect.stringMatching(message),
});
