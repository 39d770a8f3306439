import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { KEY, KEY_TEXT, useRig } from './rig';

const rig = useRig();

const CRAFT = `
  const { loadKey, serveLink } = require('./dist/src/link');
  const { Registry } = require('./dist/src/ops/parameters');
  const ops = new Registry(require('./dist/protos/system-clock').systemClock);
  const obc = ops.component('test.OBC');
  obc.parameter('value', { type: 'uint8', description: 'Zero at boot.' });
  obc.action('reset', { acknowledged: false, description: 'Dies.', run: () => process.kill(process.pid, 'SIGKILL') });
  loadKey().then((key) => serveLink(ops, { port: 0, key, dataDir: process.argv[1] })).then(({ port }) => console.log(port));
`;

test('one client carries on through real kills, and no earlier command works again', async () => {
  const dataDir = rig.folder();
  const relay = await rig.relay(null);
  let link;
  for (let boot = 0; boot < 5; boot++) {
    const env = { ...process.env, FLATSAT_KEY: KEY_TEXT };
    const craft = spawn(process.execPath, ['-e', CRAFT, dataDir], { cwd: join(__dirname, '../..'), env });
    try {
      const port = parseInt(await once(craft.stdout, 'data'));
      for (const recorded of relay.commands.filter((packet) => packet[6] === 0x84)) {
        const replayer = await rig.raw(port);
        await replayer.ask(recorded);
        expect(replayer.refusals()).toMatchObject([{ code: 'replayed' }]);
      }
      relay.target = port;
      link ??= await rig.client({ port: relay.port, key: KEY });
      expect(await link.get('test.OBC.value')).toBe(0);
      await link.set('test.OBC.value', 7);
      relay.target = null;
      await link.invoke('test.OBC.reset');
      expect(link.isConnected).toBe(false);
    } finally {
      craft.kill('SIGKILL');
    }
  }
  expect(relay.commands.filter((packet) => packet[6] === 0x84)).toHaveLength(5);
});
