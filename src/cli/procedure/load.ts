import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { errorField, messageOf } from '../../../protos/errors';
import type { Procedure, SpacecraftComponent } from '../../ops';
import { isComponents } from '../flight/image/program';
import { syntaxErrorLine } from '../syntax-error';
import { UsageError } from '../usage';

/** What a user's procedure file exports. */
export interface ProcedureFile {
  procedure: Procedure;
  /** What it asks to have on a simulated craft. */
  components?: SpacecraftComponent[];
}

function whyNotLoaded(file: string, error: unknown): string {
  if (errorField(error, 'code') === 'ERR_UNKNOWN_FILE_EXTENSION')
    return 'it is not .js, .mjs or .cjs. Compile TypeScript first';
  if (errorField(error, 'name') !== 'SyntaxError') return messageOf(error);
  if (!isUtf8(readFileSync(file))) return 'Node reads only UTF-8, so save it as that';
  const line = syntaxErrorLine(file);
  return line === undefined ? messageOf(error) : `${messageOf(error)} (at line ${line})`;
}

/** Loads a procedure that is written with import or with require. */
export async function loadProcedureFile(name: string): Promise<ProcedureFile> {
  const file = resolve(name);
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`there is no file ${name}`);
  const loaded = (await import(pathToFileURL(file).href).catch((error: unknown) => {
    throw new Error(`cannot load ${name}: ${whyNotLoaded(file, error)}`, { cause: error });
  })) as Record<string, unknown>;
  // All of a CommonJS module's exports are in its default, so compiled TypeScript has a default within that.
  const { default: procedure = loaded.default, components } = {
    components: loaded.components,
    ...(Object(loaded.default) as { default?: unknown }),
  };
  if (typeof procedure !== 'function')
    throw new UsageError(`${name} must export an async function as its default: see docs/procedures.md`);
  if (components !== undefined && !isComponents(components))
    throw new UsageError(`${name}: \`components\` must be an array of functions`);
  return { procedure: procedure as Procedure, components };
}
