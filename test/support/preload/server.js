// The kernel's side of i2c-dev.c: one connection for each open descriptor.
const [LIST, OPEN, SELECT, FUNCTIONS, TRANSFER] = [0, 1, 2, 3, 4];
const HEADER_BYTES = 16;

const ERRNO = {
  ENOENT: 2,
  EIO: 5,
  ENXIO: 6,
  EAGAIN: 11,
  EACCES: 13,
  EBUSY: 16,
  ENODEV: 19,
  EPROTO: 71,
  EOPNOTSUPP: 95,
  ETIMEDOUT: 110,
  EREMOTEIO: 121,
};
const CODE_OF_KIND = {
  'no-answer': 'EREMOTEIO',
  busy: 'EBUSY',
  timeout: 'ETIMEDOUT',
  'bus-unavailable': 'ENODEV',
};

// The I2C_FUNC bits of linux/i2c.h.
const [I2C, QUICK, BYTES_AND_WORDS, BLOCKS] = [0x1, 0x10000, 0x7e0000, 0xc000000];
const ADAPTERS = {
  i2c: I2C | QUICK | BYTES_AND_WORDS | BLOCKS,
  'i2c-without-quick': I2C | BYTES_AND_WORDS | BLOCKS,
  smbus: QUICK | BYTES_AND_WORDS | BLOCKS,
  'smbus-without-blocks': QUICK | BYTES_AND_WORDS,
};

const NOTHING = new Uint8Array(0);
const systemError = (code) => Object.assign(new Error(code), { code });
const errnoOf = (error) => ERRNO[error?.code] ?? ERRNO[CODE_OF_KIND[error?.kind]] ?? ERRNO.EPROTO;

/** An I2CBus tells of a kernel driver only by rejecting. One that hangs must not hold up the ioctl. */
function rejectsAsBusy(bus, address) {
  return new Promise((resolve) => {
    setImmediate(resolve, false);
    (async () => bus.transfer(address, NOTHING, 0))().catch((error) => resolve(error?.kind === 'busy'));
  });
}

function withinMs(ms, promise) {
  if (ms === Infinity) return promise;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(systemError('ETIMEDOUT')), ms).unref();
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Answers the requests of one descriptor. */
function serveDescriptor(socket, buses, options) {
  const { adapter = 'i2c', adapterTimeoutMs = 1000, forbidden = [] } = options;
  const isOwned = options.isOwned ?? ((number, address) => rejectsAsBusy(buses[number], address));
  let busNumber;
  // As in the kernel, a descriptor talks to the general call until an address is accepted.
  let address = 0;

  async function answer(operation, argument, write, readLength) {
    switch (operation) {
      case LIST:
        return Uint8Array.from({ length: readLength }, (_, number) => (buses[number] ? 1 : 0));
      case OPEN:
        if (!buses[argument]) throw systemError('ENOENT');
        if (forbidden.includes(argument)) throw systemError('EACCES');
        busNumber = argument;
        return NOTHING;
      case SELECT:
        if (argument !== 0 && (await isOwned(busNumber, argument))) throw systemError('EBUSY');
        address = argument;
        return NOTHING;
      case FUNCTIONS:
        return new Uint8Array(Uint32Array.of(ADAPTERS[adapter]).buffer);
      case TRANSFER:
        if (!buses[busNumber]) throw systemError('ENODEV');
        if (!(ADAPTERS[adapter] & argument)) throw systemError('EOPNOTSUPP');
        return withinMs(adapterTimeoutMs, buses[busNumber].transfer(address, write, readLength));
    }
  }

  async function reply(request) {
    const [operation, argument, , readLength] = [0, 4, 8, 12].map((at) => request.readInt32LE(at));
    let message = Buffer.alloc(4 + readLength);
    try {
      const read = await answer(
        operation,
        argument,
        new Uint8Array(request.subarray(HEADER_BYTES)),
        readLength,
      );
      if (read.length !== readLength) throw systemError('EPROTO');
      message.set(read, 4);
    } catch (error) {
      message = Buffer.of(errnoOf(error), 0, 0, 0);
    }
    socket.write(message);
  }

  // The library sends one request and waits, so requests never run together.
  let received = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    received = Buffer.concat([received, chunk]);
    if (received.length < HEADER_BYTES || received.length < HEADER_BYTES + received.readInt32LE(8)) return;
    void reply(received);
    received = Buffer.alloc(0);
  });
  // A child may be killed in the middle of a transfer.
  socket.on('error', () => socket.destroy());
}

module.exports = { serveDescriptor };
