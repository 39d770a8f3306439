import { request } from 'node:http';
import { parseValue } from '../../src/cli/ground/parse';
import { factsOf, showReading } from '../../src/cli/ground/show';
import { type ConsoleOptions, serveConsole } from '../../src/console/server';
import { serveLink } from '../../src/link';
import type { OpsClient } from '../../src/ops';
import { simulatorComponents } from '../../src/sim/controls';
import { Pacer } from '../../src/sim/pacer';
import { type SimulatedSpacecraftOptions, simulateSpacecraft } from '../../src/sim/spacecraft';
import { until } from '../support/until';

const notation = { parseValue, showReading, factsOf };

/** A simulated craft, whose time passes only when the test says. Without controls it passes for hardware. */
export async function openCraft(options: SimulatedSpacecraftOptions & { hasControls?: boolean } = {}) {
  const craft = await simulateSpacecraft(options);
  const pacer = new Pacer(craft.hardware.clock);
  for (const component of options.hasControls === false ? [] : simulatorComponents(craft.hardware, pacer))
    await component({ registry: craft.registry } as Parameters<typeof component>[0]);
  return { ...craft, pacer };
}

/** `fetch` will not send a Host header of our choosing. */
export function send(url: string, body?: unknown, headers: Record<string, string> = {}) {
  return new Promise<{ status?: number; text: string; headers: Record<string, unknown> }>(
    (resolve, reject) => {
      const method = body === undefined ? 'GET' : 'POST';
      const options = { method, agent: false, headers: { 'content-type': 'application/json', ...headers } };
      request(url, options, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, text, headers: response.headers });
      })
        .on('error', reject)
        .end(typeof body === 'string' ? body : JSON.stringify(body));
    },
  );
}

/** A craft, its link and its console, all on loopback. `reads` has every Get that reached the craft. */
export async function openBench(
  options: Parameters<typeof openCraft>[0] & Pick<ConsoleOptions, 'token'> = {},
  serve = serveConsole,
) {
  const craft = await openCraft(options);
  const reads: string[] = [];
  const ops: OpsClient = {
    ...craft.ops,
    read: (name, rows) => (reads.push(name), craft.ops.read(name, rows)),
  };
  let link = await serveLink(ops, { port: 0 });
  const server = await serve({ port: 0, token: options.token, link: { port: link.port }, notation });
  const call = async (name: string, body: unknown = {}) => {
    const { status, text } = await send(`${server.url}api/${name}`, body, {
      authorization: `Bearer ${options.token}`,
    });
    if (status !== 200) throw new Error(JSON.parse(text).error);
    return name === 'csv' ? text : JSON.parse(text);
  };
  const frame = (cursor = { session: '', serial: 0, runRevision: 0 }) => call('poll', cursor);
  /** Waits for a frame that `isWanted` accepts. */
  const frameWhen = (isWanted) => until(() => frame().then((each) => isWanted(each) && each));
  await frameWhen(({ status }) => status);
  return {
    craft,
    ops,
    reads,
    url: server.url,
    call,
    frame,
    frameWhen,
    cutLink: () => link.close(),
    restoreLink: async () => void (link = await serveLink(ops, { port: link.port })),
    close: async () => {
      await server.close();
      await link.close();
      await craft.close();
    },
  };
}
