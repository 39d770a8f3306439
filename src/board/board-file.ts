import { isNode, LineCounter, parseDocument } from 'yaml';
import type { Problem } from '../../managers/core/schema';
import { messageOf } from '../../protos/errors';
import { decodeText, readUserFile } from '../text-file';
import { checkBoardConfig } from './check-config';
import { type BoardConfig, BoardConfigError, type CheckedConfig } from './config';

const MAX_FILE_BYTES = 2 ** 18;

/** Parses YAML, or JSON, which is a subset of it. `file` is for messages. */
export function parseBoardText(text: string, file: string): CheckedConfig {
  const lineCounter = new LineCounter();
  // Text pasted from a web page has no-break spaces, and editors indent with tabs. YAML allows neither.
  const tidied = text.replaceAll('\u00a0', ' ').replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
  const document = parseDocument(tidied, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: 'error',
  });
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const [syntaxError] = document.errors;
  if (syntaxError)
    throw new BoardConfigError(`${at(syntaxError.pos[0])}: not valid YAML or JSON: ${syntaxError.message}`);

  const locate = (path: Problem['path']): string => {
    if (path.length === 0) return file;
    const node = document.getIn(path, true);
    return isNode(node) && node.range ? at(node.range[0]) : locate(path.slice(0, -1));
  };
  let parsed: unknown;
  try {
    parsed = document.toJS();
  } catch (error) {
    throw new BoardConfigError(`${file}: not valid YAML: ${messageOf(error)}`, { cause: error });
  }
  return checkBoardConfig(parsed, locate);
}

/**
 * Reads and checks a YAML or JSON board file of up to 256 KiB. Rejects with a `BoardConfigError` that gives the
 * file, line and key of each mistake, and what was expected.
 */
export async function loadBoardFile(path: string): Promise<BoardConfig> {
  const bytes = await readUserFile(path, MAX_FILE_BYTES).catch((error: unknown) => {
    throw new BoardConfigError(messageOf(error), { cause: error });
  });
  return parseBoardText(decodeText(bytes), path);
}
