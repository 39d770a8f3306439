// adr/0003-authentication-at-boot.md gives the reasons for this scheme.
import { createHmac, type KeyObject, randomBytes, timingSafeEqual } from 'node:crypto';
import { messageOf } from '../../protos/errors';
import type { Logger } from '../../protos/logger';
import { NackError } from '../ops/parameters';
import { diskFolder } from '../ops/storage/disk-folder';
import { DurableRecord } from '../ops/storage/durable-record';
import { buildPacket, CRC_BYTES, HEADER_BYTES } from './packet';
import { DIGEST_BYTES, u64 } from './wire';

/** The size of the random number that ties commands to one connection. */
export const CHALLENGE_BYTES = 16;

/** What signing adds to a command: the counter and the tag. */
export const SIGNATURE_BYTES = 8 + DIGEST_BYTES;

const COUNTS_PER_BOOT = 2n ** 40n;
const BOOT_NUMBER_MODULUS = 2 ** 24;
// A radio may lose commands, so the ground's counter may run this far ahead.
const COUNTER_WINDOW = 1024n;

/** What a connection's commands are signed with. */
export interface Signer {
  key: KeyObject;
  challenge: Buffer;
  /** The least counter that the next command may carry. */
  counter: bigint;
}

const tagAt = (packet: Buffer): number => packet.length - CRC_BYTES - DIGEST_BYTES;

function tagOf({ key, challenge }: Signer, packet: Buffer): Buffer {
  return createHmac('sha256', key)
    .update(challenge)
    .update(packet.subarray(0, tagAt(packet)))
    .digest();
}

/** Builds a command that ends in the next counter and its tag. */
export function buildSignedCommand(signer: Signer, sequence: number, parts: readonly Uint8Array[]): Buffer {
  const signed = [...parts, u64(signer.counter++), Buffer.allocUnsafe(DIGEST_BYTES)];
  return buildPacket('command', sequence, signed, (packet) =>
    tagOf(signer, packet).copy(packet, tagAt(packet)),
  );
}

/** Checks the commands of every connection to one craft. */
export class Authenticator {
  readonly #key: KeyObject;
  #nextCounter: bigint;

  constructor(key: KeyObject, firstCounter: bigint) {
    this.#key = key;
    this.#nextCounter = firstCounter;
  }

  /** A fresh challenge, and a counter above every one accepted so far. */
  newSigner(): Signer {
    return { key: this.#key, challenge: randomBytes(CHALLENGE_BYTES), counter: this.#nextCounter };
  }

  /** Throws a `NackError` unless the signed `packet` is new and from a holder of the key. */
  verify(signer: Signer, packet: Buffer): void {
    const counterAt = packet.length - CRC_BYTES - SIGNATURE_BYTES;
    if (counterAt <= HEADER_BYTES) throw new NackError('not-authenticated', 'the signature is cut short');
    const counter = packet.readBigUInt64BE(counterAt);
    if (counter < signer.counter) throw new NackError('replayed', `counter ${counter} has been used already`);
    if (!timingSafeEqual(tagOf(signer, packet), packet.subarray(tagAt(packet), -CRC_BYTES)))
      throw new NackError('not-authenticated', "the command's signature is wrong: check that the keys match");
    if (counter >= signer.counter + COUNTER_WINDOW)
      throw new NackError('not-authenticated', `counter ${counter} is too far ahead of ${signer.counter}`);
    signer.counter = counter + 1n;
    if (signer.counter > this.#nextCounter) this.#nextCounter = signer.counter;
  }
}

/**
 * Takes this boot's range of counters, and has that on disk before any is used. Trouble with the file is logged
 * and survived: the challenge alone refuses a replay, and a craft that stopped listening would be lost.
 */
export async function reserveCounters(dataDir: string, logger?: Logger): Promise<bigint> {
  const record = new DurableRecord<number>({
    folder: diskFolder(dataDir),
    name: 'link-counter.json',
    version: 1,
    parse: (value) =>
      typeof value === 'number' && Number.isInteger(value) && value >= 0 ? value : undefined,
  });
  const reading = await record.read();
  if ('reason' in reading) logger?.warn({}, `The link's counter starts again: ${reading.reason}`);
  const bootNumber = ((reading.status === 'ok' ? reading.value : 0) + 1) % BOOT_NUMBER_MODULUS;
  await record.write(bootNumber).catch((error: unknown) => {
    logger?.warn({}, `The link's counter could not be saved: ${messageOf(error)}`);
  });
  return BigInt(bootNumber) * COUNTS_PER_BOOT;
}
