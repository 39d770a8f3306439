import { Duplex } from 'node:stream';

/** The two ends of a line in memory, which delivers `pieceBytes` at a time. */
export function duplexPair(pieceBytes) {
  const ends = [1, 0].map(
    (other) =>
      new Duplex({
        read() {},
        write(chunk, _, done) {
          setImmediate(() => {
            for (let at = 0; at < chunk.length; at += pieceBytes)
              ends[other].push(chunk.subarray(at, at + pieceBytes));
            done();
          });
        },
        destroy(error, done) {
          ends[other].destroy();
          done(error);
        },
      }),
  );
  return ends;
}
