import { FAILSAFE, IMAGE_NAMES, imageName, imageRow, OBC, PRIMARIES, RESET } from '../boot/names';
import type { OpsClient } from '../parameters';
import { only, Operator } from './common-steps';
import type { ProcedureContext } from './procedure';

const DEFAULTS = { image: 'current', version: 'stored', waitSeconds: 5 };

const [STABLE, PRIORITY] = [`${OBC}.imageIsStable`, `${OBC}.imagePriority`];
const [CURRENT, NEXT] = [`${OBC}.currBootImage`, `${OBC}.nextBootImage`];
const BOOT_COUNT = 'core.Counters.bootCount';
const SAFE_MODE = 4;
/** Just above failsafe, so that the other primary is still the first to fall back to. */
const SECOND_PRIORITY = 2;

/** Steps A.3 to A.6. */
async function makeStable(operator: Operator, row: number): Promise<void> {
  await operator.expect('A.3', 'The image is valid', `${OBC}.imageValid`, 1, only(row));
  operator.context.step('A.4', 'Get its stable flag');
  const isStable = await operator.number(STABLE, row);
  operator.note(`Get ${STABLE}[${row}]`, isStable);
  if (isStable === 0) await operator.set('A.5', 'Mark it stable', STABLE, 1, only(row));
}

/** Steps A.7 to A.9. Failsafe's priority is fixed, so it is chosen by lowering the others. */
async function makeFirst(operator: Operator, row: number): Promise<void> {
  operator.context.step('A.7', 'Get the priorities');
  const priorities = (await operator.ops.get(PRIORITY, [0, 2])).map(Number);
  operator.note(`Get ${PRIORITY}`, priorities.join(','));
  const wanted = PRIMARIES.map((each) => {
    if (row === FAILSAFE) return 0;
    return each === row ? SECOND_PRIORITY + 1 : Math.min(Number(priorities[each]), SECOND_PRIORITY);
  });
  await operator.set('A.8', 'Give the image the highest', PRIORITY, wanted, PRIMARIES);
}

/** Section A. Gives the row of the image to boot. */
async function setUpNextBoot(operator: Operator, image: string): Promise<number> {
  operator.context.step('A.1', 'If the image is the one that is running, mark it stable');
  const current = await operator.number(CURRENT);
  operator.note(`Get ${CURRENT}`, imageName(current));
  const row = image.toLowerCase() === 'current' ? current : imageRow(image);
  if (row === undefined)
    throw new Error(`no image is named ${image}; expected one of current, ${IMAGE_NAMES.join(', ')}`);
  if (row === current) await operator.ops.invoke(`${OBC}.markCurrentImageStable`);
  else if (row !== FAILSAFE) await makeStable(operator, row);
  // The manual skips to A.10 for the running image, which would fail there if another outranks it.
  if (row !== current || (await operator.number(NEXT)) !== row) await makeFirst(operator, row);
  await operator.expect('A.10', 'It is the next to boot', NEXT, row);
  return row;
}

/** EIR-OPS-024: makes an image the next to boot, resets the craft, and confirms that the image came up. */
export async function bootImage(ops: OpsClient, context: ProcedureContext<typeof DEFAULTS>): Promise<void> {
  const { step, check, options } = context;
  const operator = new Operator(ops, context);
  if (!/^(stored|\d+)$/.test(options.version))
    throw new Error(`option version: expected a whole number or stored, got ${options.version}`);
  const row = await setUpNextBoot(operator, options.image);
  const stored = await operator.number(`${OBC}.imageVersion`, row);
  const version = options.version === 'stored' ? stored : Number(options.version);
  const bootCount = await operator.number(BOOT_COUNT);

  step('B.1', 'Reset the computer, which sends no acknowledgement');
  await ops.invoke(RESET);
  step('B.2', 'Wait for the reboot');
  await context.wait(options.waitSeconds);
  const countAfter = await operator.number(BOOT_COUNT);
  check({
    what: `Get ${BOOT_COUNT}`,
    expected: `not ${bootCount}`,
    actual: String(countAfter),
    passed: countAfter !== bootCount,
  });

  await operator.expect('C.1', 'The image is running', CURRENT, row);
  await operator.expect('C.2', 'It has the right version', 'Version.version', version);
  if (row !== FAILSAFE)
    await operator.expect('C.3', 'It is in Safe mode', 'mission.ModeManager.Mode', SAFE_MODE);
}
bootImage.defaults = DEFAULTS;
