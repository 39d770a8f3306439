// The package as users get it: from a tarball and from a git URL, into an empty project.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import packageJson from '../../package.json';
import { ROOT } from '../support/linux-board';

const ENTRIES = Object.keys(packageJson.exports)
  .filter((entry) => entry !== './package.json')
  .map((entry) => join('flatsat', entry));
const USE = `
const imu = new m0.LSM6DSOXManager({ bus: new m0.LinuxI2CBus(1), gyroRangeDps: 500 });
imu.on('fault', (error) => console.log(error.kind));
const state: m0.DeviceState = imu.getState();
console.log(state, ${ENTRIES.map((_, i) => `Object.keys(m${i}).length > 0`).join(' && ')});
`;

const scratch = mkdtempSync(join(tmpdir(), 'flatsat-install-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const run = async (cwd: string, command: string, args: string[], env = {}) =>
  (await promisify(execFile)(command, args, { cwd, env: { ...process.env, ...env } })).stdout;

async function install(name: string, source: string, env = {}) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, 'npm', ['install', '--prefer-offline', '--no-audit', source], env);
  return project;
}

async function expectUsable(project: string) {
  const flatsat = join(project, 'node_modules', '.bin', 'flatsat');
  expect(JSON.parse(await run(project, flatsat, ['sim', '--rate', '3', '--json']))).toMatchObject({
    detumbled: true,
  });

  const imports = ENTRIES.map((entry, i) => `import * as m${i} from '${entry}';`).join('\n');
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'node16',
    '--target',
    'es2022',
  ];
  for (const file of ['use.cts', 'use.mts']) writeFileSync(join(project, file), imports + USE);
  await run(project, process.execPath, [...tsc, 'use.cts', 'use.mts']);
  for (const file of ['use.cjs', 'use.mjs'])
    expect(await run(project, process.execPath, [file])).toBe('0 true\n');

  writeFileSync(
    join(project, 'wrong.mts'),
    imports + USE.replace('500', '501').replace("'fault'", "'error'"),
  );
  await expect(run(project, process.execPath, [...tsc, '--noEmit', 'wrong.mts'])).rejects.toMatchObject({
    stdout: expect.stringMatching(/'501' is not assignable[^]*'"error"' is not assignable/),
  });
}

test('from npm pack, on a machine whose compiler fails', async () => {
  await run(ROOT, 'npm', ['pack', '--pack-destination', scratch]);
  const tarball = join(scratch, `flatsat-${packageJson.version}.tgz`);
  const project = await install('packed', tarball, { CC: 'false', CXX: 'false' });
  expect(existsSync(join(project, 'node_modules/i2c-bus/build/Release/i2c.node'))).toBe(false);
  await expectUsable(project);
}, 600_000);

test('from a git URL', async () => {
  await expectUsable(await install('cloned', `git+file://${ROOT}`));
}, 600_000);
