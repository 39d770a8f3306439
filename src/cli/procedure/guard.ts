// A user's procedure may have turned a coil on, so each of its slips must end in the runner's safing.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '../../../protos/errors';
import type { OpsClient, Procedure } from '../../ops';

/** After Ctrl-C, the time that a procedure has to stop by itself and run its own `finally`. */
const GRACE_MS = 2000;

/** Rejects at the first error that nothing awaits, once nothing is left to wait for, or soon after `stop`. */
function firstSlip(stop: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    const fail = (why: string, cause?: unknown): void => reject(new Error(why, { cause }));
    process.on('unhandledRejection', (error) => fail(`${messageOf(error)} (is an await missing?)`, error));
    process.on('uncaughtException', (error) => fail(messageOf(error), error));
    process.once('beforeExit', () => fail('it waits for something that can never happen'));
    stop.addEventListener('abort', () => void setTimeout(fail, GRACE_MS, 'it did not stop').unref());
  });
}

/** Makes a procedure fail where it would crash the process, outlast Ctrl-C, or pass with a check still to come. */
export function guarded(procedure: Procedure, stop: AbortSignal): Procedure {
  const run: Procedure = async (ops, context) => {
    const underWay = new Set<Promise<unknown>>();
    const undoing = new AsyncLocalStorage<true>();
    let hasEnded = false;
    // An abandoned procedure must not turn anything on again after the safing, so its next call never returns.
    const gated =
      <Args extends unknown[], Result>(call: (...args: Args) => Result) =>
      (...args: Args): Result => {
        if (hasEnded && !undoing.getStore()) return new Promise(() => undefined) as Result;
        const result = call(...args);
        if (!(result instanceof Promise)) return result;
        underWay.add(result);
        // The procedure gets a promise of its own, whose rejection still shows if it is not awaited.
        return result.finally(() => underWay.delete(result)) as Result;
      };
    const gatedOps = new Proxy(ops, {
      get(target, name): unknown {
        const member: unknown = Reflect.get(target, name);
        return typeof member === 'function' ? gated(member.bind(target) as OpsClient['get']) : member;
      },
    });
    const finish = async (): Promise<void> => {
      await procedure(gatedOps, {
        options: context.options,
        step: gated(context.step),
        check: gated(context.check),
        confirm: gated(context.confirm),
        wait: gated(context.wait),
        onFailure: (undo) => context.onFailure(() => undoing.run(true, undo)),
      });
      do {
        await Promise.allSettled(underWay);
        await nextTurn();
      } while (underWay.size > 0);
    };
    try {
      await Promise.race([firstSlip(stop), finish()]);
    } finally {
      hasEnded = true;
    }
  };
  return Object.assign(run, { defaults: procedure.defaults });
}
