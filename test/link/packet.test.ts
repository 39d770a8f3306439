import fc from 'fast-check';
import { buildPacket, crc16, dataOf, PacketParser, sequenceOf } from '../../src/link/packet';

const seeded = { seed: 7, numRuns: 300 };
const data = fc.uint8Array({ minLength: 1, maxLength: 60 });

function parse(bytes, pieceBytes) {
  const [parser, packets] = [new PacketParser('command'), []];
  try {
    for (let at = 0; at < bytes.length; at += pieceBytes) {
      parser.push(Buffer.from(bytes.subarray(at, at + pieceBytes)));
      for (let packet; (packet = parser.next());) packets.push(packet);
    }
    return { packets };
  } catch (error) {
    return { packets, problem: error.message };
  }
}

test('the CRC has the published check value of CRC-16/CCITT-FALSE', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0x29b1);
});

test('the primary header is as CCSDS 133.0-B lays it out', () => {
  const header = (...args) => buildPacket(...args).toString('hex', 0, 6);
  expect(header('command', 0x123, [Uint8Array.of(1)])).toBe('1002c1230002');
  expect(header('telemetry', 0x4001, [new Uint8Array(65_534)])).toBe('0002c001ffff');
});

test('packets come out whole however the stream is cut', () => {
  const property = fc.property(fc.array(data), fc.integer({ min: 1, max: 99 }), (bodies, pieceBytes) => {
    const { packets } = parse(
      Buffer.concat(bodies.map((body, i) => buildPacket('command', i, [body]))),
      pieceBytes,
    );
    expect(packets.map((packet) => [sequenceOf(packet), dataOf(packet).toString('hex')])).toEqual(
      bodies.map((body, i) => [i, Buffer.from(body).toString('hex')]),
    );
  });
  fc.assert(property, seeded);
});

test('fuzz: a damaged, truncated or buried packet never comes out, and the cause is named', () => {
  const noise = fc.uint8Array({ minLength: 1, maxLength: 20 });
  const property = fc.property(
    data,
    fc.nat(),
    fc.integer({ min: 1, max: 255 }),
    noise,
    (body, place, flip, junk) => {
      const good = buildPacket('command', 0, [body]);
      const at = place % good.length;
      for (const bad of [good.with(at, good[at] ^ flip), good.subarray(0, at), Buffer.concat([junk, good])]) {
        const { packets, problem = 'incomplete' } = parse(bad, 1 + (place % 9));
        expect(packets).toEqual([]);
        expect(problem).toMatch(/incomplete|CRC|APID|bytes, got/);
      }
    },
  );
  fc.assert(property, seeded);
});

test('an oversized or empty command is refused from its header alone', () => {
  expect(parse(Buffer.from('1002c000ffff', 'hex'), 6).problem).toMatch(/9 to 61440 bytes, got 65542/);
  expect(parse(Buffer.from('1002c0000001', 'hex'), 6).problem).toMatch(/got 8/);
});
