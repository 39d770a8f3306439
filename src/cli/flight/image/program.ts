import { pathToFileURL } from 'node:url';
import { errorField, messageOf } from '../../../../protos/errors';
import { systemClock } from '../../../../protos/system-clock';
import type { SpacecraftComponent } from '../../../ops/spacecraft';

/** For loading a program and starting its components. One that blocks the event loop is found sooner. */
export const START_LIMIT_MS = 8000;

/** What a user's flight program exports. */
export interface Program {
  version: number;
  components: SpacecraftComponent[];
}

/** Whether a program's export can be its `components`. */
export const isComponents = (value: unknown): value is SpacecraftComponent[] =>
  Array.isArray(value) && value.every((each) => typeof each === 'function');

/** An error's message, with the line of the user's program that it came from. */
export function withPlace(error: unknown): string {
  const place = /[\\/]program[\\/]([^\n:]+:\d+)/.exec(String(errorField(error, 'stack')))?.[1];
  return place === undefined ? messageOf(error) : `${messageOf(error)} (at ${place})`;
}

/** Loads a program that is written with import or with require. */
export async function loadProgram(file: string): Promise<Program> {
  const loaded = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  // Node finds only some of a CommonJS module's exports by name, but all of them are in its default.
  const { version, components } = { ...(Object(loaded.default) as typeof loaded), ...loaded };
  if (!isComponents(components)) throw new Error('it must export `components`, an array of functions');
  if (typeof version !== 'number' || version !== version >>> 0)
    throw new Error('it must export `version`, a whole number from 0 to 4294967295');
  return { version, components };
}

/** Loads a program and starts its components. It fails if that takes too long, or at `stop`. */
export function programComponent(file: string, stop: AbortSignal): SpacecraftComponent {
  return async (context) => {
    const start = async (): Promise<void> => {
      for (const component of (await loadProgram(file)).components) await component(context);
    };
    const expire = async (): Promise<void> => {
      await systemClock.sleep(START_LIMIT_MS, stop);
      throw new Error(
        stop.aborted ? 'it was stopped' : `it was still starting after ${START_LIMIT_MS / 1000} s`,
      );
    };
    await Promise.race([start(), expire()]).catch((error: unknown) => {
      throw new Error(withPlace(error), { cause: error });
    });
  };
}
