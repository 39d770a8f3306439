import { DEFAULT_HOST, DEFAULT_PORT } from '../../link/tcp';
import { imageName } from '../../ops/boot/names';

const quoted = (word: string): string =>
  /^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** The command that boots an image on the craft at this address, ready to paste. */
export function bootCommand(row: number, link: { host?: string; port?: number; keyFile?: string }): string {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, keyFile } = link;
  return [
    `flatsat procedure EIR-OPS-024 --option image=${imageName(row)}`,
    // A craft that listens on every address is found at the default one too.
    ...([DEFAULT_HOST, '0.0.0.0', '::'].includes(host) ? [] : [`--host ${quoted(host)}`]),
    ...(port === DEFAULT_PORT ? [] : [`--port ${port}`]),
    ...(keyFile === undefined ? [] : [`--key-file ${quoted(keyFile)}`]),
  ].join(' ');
}
