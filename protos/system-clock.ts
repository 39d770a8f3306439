import type { Clock } from './clock';

// setTimeout fires at once past a signed 32-bit delay.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Real time. The default wherever a `clock` option is left out. */
export const systemClock: Clock = Object.freeze({
  now: (): number => performance.now(),
  sleep: (ms: number, signal?: AbortSignal): Promise<void> =>
    new Promise((resolve) => {
      const dueMs = performance.now() + ms;
      let timer: NodeJS.Timeout | undefined;
      const finish = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', finish);
        resolve();
      };
      // Node's timers can fire a millisecond early, which is too soon for a chip's settling time.
      const wait = (): void => {
        const remainingMs = Math.ceil(dueMs - performance.now());
        timer = setTimeout(
          () => (performance.now() < dueMs ? wait() : finish()),
          Math.max(0, Math.min(remainingMs, LONGEST_TIMER_MS)),
        );
      };
      signal?.addEventListener('abort', finish);
      if (signal?.aborted) finish();
      else wait();
    }),
});
