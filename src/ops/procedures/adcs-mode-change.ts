import { ADCS_MODES } from '../adcs/mode-owner';
import type { OpsClient } from '../parameters';
import { formatRaw, viewOf } from '../parameters/values';
import { AT } from '../time-action/entry';
import { MODE_STATE, only, Operator, TIME_ACTION } from './common-steps';
import type { ProcedureContext } from './procedure';

const DEFAULTS = { mode: 'Detumble', timeoutSeconds: 60, modeAfter: 'Standby', housekeeping: 1, watch: 1 };

const HOUSEKEEPING = 'cdh.logging.ADCSHKLogger_Flash.enabled';
const MANAGER = 'mission.ADCSManager.enabled';

/** A mode by its name, or by its word in hex. */
function modeWord(text: string): number {
  const plain = text.replace(/^0x|[\s_-]/gi, '').toLowerCase();
  const modes = Object.entries(ADCS_MODES);
  const found = modes.find(([name, word]) =>
    [name.toLowerCase(), word.toString(16).padStart(8, '0')].includes(plain),
  );
  if (found) return found[1];
  throw new Error(`no ADCS mode is named ${text}; expected one of ${Object.keys(ADCS_MODES).join(', ')}`);
}

/** Section B. */
async function setUpTimeout(operator: Operator, seconds: number, wordAfter: number): Promise<void> {
  const { ops, context } = operator;
  const [packed, row] = [`${TIME_ACTION}.entryListPacked`, await operator.timeoutRow()];
  context.step('B.1', 'Restart the timeout');
  await ops.invoke(`${TIME_ACTION}.restartRelativeEntries`, row);
  context.step('B.2', 'Note the mode that it sets');
  const [entry] = (await ops.get(packed, only(row))) as [Uint8Array];
  operator.note(`Get ${packed}[${row}]`, formatRaw({ type: 'bytes' }, entry));
  if (viewOf(entry).getUint32(AT.value) !== wordAfter) {
    viewOf(entry).setUint32(AT.value, wordAfter);
    await operator.set('B.3', 'Change that mode', packed, entry, only(row));
  }
  await operator.set('B.5', 'Set its duration', `${TIME_ACTION}.entryTime`, seconds, only(row));
  await operator.enableTimeout('B.7', row);
  operator.disableOnFailure(row);
}

/** EIR-OPS-008: starts the ADCS loggers, sets a timeout and changes mode. With `watch` it sees the timeout out. */
export async function adcsModeChange(
  ops: OpsClient,
  context: ProcedureContext<typeof DEFAULTS>,
): Promise<void> {
  const { step, options } = context;
  const operator = new Operator(ops, context);
  step('A.1', 'Get the state of the housekeeping logger');
  const [word, wordAfter] = [modeWord(options.mode), modeWord(options.modeAfter)];
  const isLogging = await operator.number(HOUSEKEEPING);
  operator.note(`Get ${HOUSEKEEPING}`, isLogging);
  if (isLogging !== options.housekeeping)
    await operator.set('A.2', 'Change it', HOUSEKEEPING, options.housekeeping);
  await operator.enableDebugLogger('A.4');
  await setUpTimeout(operator, options.timeoutSeconds, wordAfter);
  step('C.1', 'Get the ADCS mode');
  operator.note(
    `Get ${MODE_STATE}`,
    formatRaw({ type: 'uint32', hex: true }, await operator.number(MODE_STATE)),
  );
  await operator.set('C.2', 'Change it', MODE_STATE, word);
  await operator.powerFineSunSensor('D.1');
  await operator.set('E.1', 'Enable the ADCS manager', MANAGER, 1);
  if (options.watch === 0) return;

  step('F.1', 'Wait for the timeout (not in the manual)');
  await context.wait(options.timeoutSeconds + 2);
  await context.confirm(MODE_STATE, wordAfter);
  await operator.disableDebugLogger('F.2');
}
adcsModeChange.defaults = DEFAULTS;
