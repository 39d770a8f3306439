// A procedure of your own. Try it with: flatsat procedure examples/thermal-guard-check.mjs --sim
import { downlinkLog } from 'flatsat/ops';
import { thermalGuard } from './thermal-guard.mjs';

const GUARD = 'payload.ThermalGuard';

/** With --sim, the simulated craft boots with these. */
export const components = [thermalGuard];

/** @type {import('flatsat/ops').Procedure} */
export default async function thermalGuardCheck(ops, { step, confirm, check, wait, onFailure, options }) {
  step('1', 'Start detumbling');
  await ops.set('platform.ADCS.adcsModeState', 0x00010000);

  step('2', 'Lower the limit below room temperature');
  const limit = await ops.get(`${GUARD}.limit`);
  onFailure(() => ops.set(`${GUARD}.limit`, limit));
  await ops.set(`${GUARD}.limit`, options.testLimit);

  step('3', 'The guard trips, and stops the coils');
  await wait(12);
  await confirm(`${GUARD}.isTripped`, 1);
  await confirm('platform.ADCS.adcsModeState', 0);

  step('4', 'Its log shows why');
  const celsius = (await downlinkLog(ops, 40)).column(`${GUARD}.temperature`).at(-1);
  check({
    what: 'Logged temperature',
    expected: `above ${options.testLimit} °C`,
    actual: `${celsius?.toFixed(1)} °C`,
    passed: celsius > options.testLimit,
  });

  step('5', 'Put the guard back');
  await ops.set(`${GUARD}.limit`, limit);
  await ops.invoke(`${GUARD}.reset`);
}
thermalGuardCheck.defaults = { testLimit: 10 };
