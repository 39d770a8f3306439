import { createSecretKey } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectLink, serveLink } from '../../src/link';
import { decodeNack } from '../../src/link/messages';
import { dataOf, PacketParser } from '../../src/link/packet';
import { Reader, Telemetry } from '../../src/link/wire';
import { sampleCraft } from '../ops/parameters/sample-craft';
import { until } from '../support/until';

export const KEY_TEXT = '0123456789abcdef'.repeat(4);
export const KEY = createSecretKey(KEY_TEXT, 'ascii');

/** Servers, clients and relays on loopback ports of their own, all closed after each test. */
export function useRig() {
  const cleanUps = [];
  afterEach(async () => {
    while (cleanUps.length > 0) await cleanUps.pop()();
  });

  const folder = () => {
    const path = mkdtempSync(join(tmpdir(), 'flatsat-link-'));
    cleanUps.push(() => rmSync(path, { recursive: true }));
    return path;
  };

  const serve = async (options = {}, craft = sampleCraft()) => {
    const server = await serveLink(craft.ops, { port: 0, ...options });
    cleanUps.push(() => server.close());
    return { ...craft, server, port: server.port };
  };

  const client = async (options) => {
    const link = await connectLink(options);
    cleanUps.push(() => link.close());
    return link;
  };

  const listen = async (accept) => {
    const sockets = new Set();
    const server = createServer({ noDelay: true }, (socket) => {
      sockets.add(socket.on('error', () => {}));
      accept(socket);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const cut = () => sockets.forEach((socket) => socket.destroy());
    cleanUps.push(() => (server.close(), cut()));
    return { port: server.address().port, cut };
  };

  /** Passes packets to and from `relay.target`. `up` and `down` may change one, or cut the line with null. */
  const relay = async (target) => {
    const self = { target, commands: [], up: (packet) => packet, down: (packet) => packet };
    const listening = await listen((ground) => {
      if (!self.target) return void ground.destroy();
      const craft = connect({ port: self.target, host: '127.0.0.1', noDelay: true }).on('error', () => {});
      const pass = (from, to, direction, filter) => {
        const parser = new PacketParser(direction);
        from.on('close', () => to.destroy());
        from.on('data', (chunk) => {
          parser.push(chunk);
          for (let packet; (packet = parser.next());) {
            if (direction === 'command') self.commands.push(packet);
            const passed = self[filter](packet);
            if (!passed) return void from.destroy();
            to.write(passed);
          }
        });
      };
      pass(ground, craft, 'command', 'up');
      pass(craft, ground, 'telemetry', 'down');
    });
    return Object.assign(self, listening);
  };

  /** A bare socket that collects the telemetry it is sent. */
  const raw = async (port) => {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    cleanUps.push(() => socket.destroy());
    const [parser, packets] = [new PacketParser('telemetry'), []];
    socket.on('data', (chunk) => {
      parser.push(chunk);
      for (let packet; (packet = parser.next());) packets.push(packet);
    });
    const closed = new Promise((resolve) => socket.on('close', resolve));
    await once(socket, 'connect');
    const refusals = () =>
      packets
        .map(dataOf)
        .filter((data) => data[0] === Telemetry.nack)
        .map((data) => decodeNack(new Reader(data.subarray(3))));
    const ask = async (packet) => {
      const count = packets.length;
      socket.write(packet);
      await until(() => packets.length > count);
      return packets[count];
    };
    return { socket, packets, refusals, closed, ask };
  };

  return { folder, serve, client, listen, relay, raw };
}
