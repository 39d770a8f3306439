/** A caller in line. */
interface Waiter {
  since: number;
  settle: (isAdmitted: boolean) => void;
}

/** Admits one caller at a time, in order, and turns away those who would wait too long. */
export class Turnstile {
  private readonly line = new Set<Waiter>();
  private isOccupied = false;

  /** Nobody waits longer than `maxWaitMs`, and no more than `maxWaiting` wait at once. */
  constructor(
    private readonly maxWaitMs: number,
    private readonly maxWaiting: number,
  ) {}

  /** Enters at once if nobody is inside. */
  tryEnter(): boolean {
    if (this.isOccupied) return false;
    this.isOccupied = true;
    return true;
  }

  /** Joins the line after `tryEnter` has failed. Resolves to whether the caller got in. */
  wait(): Promise<boolean> {
    if (this.line.size >= this.maxWaiting) return Promise.resolve(false);
    return new Promise((resolve) => {
      const timer = setTimeout(() => waiter.settle(false), this.maxWaitMs);
      const waiter: Waiter = {
        since: performance.now(),
        settle: (isAdmitted) => {
          clearTimeout(timer);
          this.line.delete(waiter);
          resolve(isAdmitted);
        },
      };
      this.line.add(waiter);
    });
  }

  /** Leaves, and admits the next in line. */
  leave(): void {
    for (const waiter of this.line) {
      // After a blocked event loop, an overdue waiter's timer may not have fired yet.
      const isInTime = performance.now() - waiter.since < this.maxWaitMs;
      waiter.settle(isInTime);
      if (isInTime) return;
    }
    this.isOccupied = false;
  }
}
