import { setTimeout as delay } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and gives that. */
export async function until<T>(
  probe: () => T | Promise<T>,
  what = String(probe),
  limitMs = 30_000,
): Promise<NonNullable<T>> {
  for (const endMs = performance.now() + limitMs; ; await delay(5)) {
    const result = await probe();
    if (result) return result;
    if (performance.now() > endMs) throw new Error(`Gave up waiting for ${what}`);
  }
}
