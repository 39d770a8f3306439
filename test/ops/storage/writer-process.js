// Writes to the storage in the given folder until it is killed, and prints each acknowledgement as it comes.
const { writeSync } = require('node:fs');
const { diskFolder } = require('../../../dist/src/ops/storage/disk-folder');
const { Storage } = require('../../../dist/src/ops/storage/storage');

const say = (what, number) => writeSync(1, `${what} ${number}\n`);
const rowOf = (number, length) => Buffer.alloc(length, `${number},`);

async function log(storage, channelId, options, burst) {
  const claim = await storage.claim(channelId, { owner: 'Writer', layout: 'test/1', ...options });
  for (;;) {
    const first = storage.status(channelId).absoluteRows;
    const rows = Array.from({ length: burst }, (_, i) => rowOf(first + i, options.rowLength));
    await Promise.all(rows.map((row) => claim.append(row)));
    say(channelId, first + burst);
  }
}

async function replace(storage) {
  for (;;) {
    const { absoluteRows, rowLength } = storage.status(3);
    const rows = Array.from({ length: 100 }, (_, i) => rowOf(absoluteRows + i, rowLength));
    await storage.uplink(3, Buffer.concat(rows));
    say(3, absoluteRows + 100);
    if (absoluteRows % 200 === 0) await storage.wipe(3);
    else await storage.reformat([{ channelId: 3, rowLength: 1000 + (absoluteRows % 7) }]);
    say('emptied', absoluteRows + 100);
  }
}

Storage.open(diskFolder(process.argv[2])).then((storage) =>
  Promise.all([
    log(storage, 1, { rowLength: 50, isCircular: false }, 1),
    // Rows that span pages, in a ring small enough to wrap all the time.
    log(storage, 2, { rowLength: 5000, maxRows: 20 }, 7),
    replace(storage),
  ]),
);
