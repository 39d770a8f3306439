import { createServer } from 'node:net';
import { errorField } from '../protos/errors';

/** The length of a Unix socket's address. Node versions differ on whether they pad a shorter abstract name. */
const ADDRESS_BYTES = 108;

/** Gives a lock up. */
export type Release = () => Promise<void>;

/**
 * Takes the name of an abstract socket or a named pipe, or gives null if it is taken. Node has no flock, but these also
 * have one owner at most. The kernel drops a name with its process, so none is ever stale.
 */
export function lockName(name: string): Promise<Release | null> {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy()).unref();
    const release: Release = () => new Promise((closed) => server.close(() => closed()));
    server
      .on('error', (error) => (errorField(error, 'code') === 'EADDRINUSE' ? resolve(null) : reject(error)))
      .listen({ path: name.padEnd(ADDRESS_BYTES, '_'), exclusive: true }, () => resolve(release));
  });
}
