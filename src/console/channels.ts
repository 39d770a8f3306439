import { setImmediate as nextTurn } from 'node:timers/promises';
import { downlinkLog } from '../ops/loggers/logged-rows';
import type { OpsClient } from '../ops/parameters';
import { formatRaw } from '../ops/parameters/values';
import type { Channel } from './browser/protocol';
import { numberOf, textOf } from './status';

const PLAIN_BYTES_PER_PIECE = 65_536;

/** The storage channels that hold rows. */
export async function listChannels(ops: OpsClient): Promise<Channel[]> {
  const [counts, tags] = await Promise.all([
    ops.read('core.Storage.numRows'),
    ops.read('core.Storage.layout'),
  ]);
  return counts
    .map((count, i) => ({
      id: count.row,
      rowCount: numberOf(count) ?? 0,
      layout: textOf(tags[i]).replace(/#.*/, ''),
    }))
    .filter(({ rowCount }) => rowCount > 0);
}

function* plainCsv(bytes: Uint8Array, rowLength: number): Generator<string> {
  let piece = 'row,bytes\n';
  for (let row = 0; row * rowLength < bytes.length; row++) {
    piece += `${row},0x${formatRaw({ type: 'bytes' }, bytes.subarray(row * rowLength, (row + 1) * rowLength))}\n`;
    if (piece.length < PLAIN_BYTES_PER_PIECE) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

/** The launcher also listens for the flight process's heartbeat, so it must never be busy for long. */
async function* inTurns(pieces: Iterable<string>): AsyncGenerator<string> {
  for (const piece of pieces) {
    yield piece;
    await nextTurn();
  }
}

/** Downlinks a channel, and gives its CSV in pieces: decoded if a logger wrote it, and else in hex. */
export async function channelCsv(ops: OpsClient, id: number): Promise<AsyncIterable<string>> {
  const [tag] = await ops.read('core.Storage.layout', [id, id]);
  if (textOf(tag) !== '') return inTurns((await downlinkLog(ops, id)).csv());
  const [rowLength] = await ops.get('core.Storage.rowLength', [id, id]);
  return inTurns(plainCsv(await ops.downlink(id), Math.max(1, Number(rowLength))));
}
