import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { type Baseline, loadBaseline, saveBaseline } from '../../board/bring-up/baseline';
import { checkBoard, type CheckReport } from '../../board/bring-up/check';
import type { Finding } from '../../board/bring-up/finding';
import { checkWritable } from '../../write-user-file';
import { stopOnSignals } from '../stop-signal';
import { formatTable, printable } from '../table';
import { addTargetFlags, claimTarget, type TargetFlags, withBoard } from '../target';
import { examples } from '../usage';

interface Flags extends TargetFlags {
  baseline?: string;
  saveBaseline?: string;
  json?: boolean;
}

const VERDICTS = { pass: 'pass', fail: 'FAIL', 'not-judged': 'not judged' } as const;

function findingsAsText(findings: readonly Finding[]): string {
  const rows = findings.map(({ device, test, verdict, detail }) => [device, test, VERDICTS[verdict], detail]);
  // One cause, such as I2C being off, often fails every device. It is said once.
  const namesByAdvice = new Map<string, Set<string>>();
  for (const { device, advice } of findings)
    if (advice) namesByAdvice.set(advice, (namesByAdvice.get(advice) ?? new Set<string>()).add(device));
  const advice = [...namesByAdvice].map(([text, names]) => printable(`${[...names].join(', ')}: ${text}`));
  const count = (verdict: Finding['verdict']): number =>
    findings.filter((each) => each.verdict === verdict).length;
  const totals = `${count('pass')} passed, ${count('fail')} failed, ${count('not-judged')} not judged.`;
  const table = formatTable([['DEVICE', 'TEST', 'RESULT', 'DETAIL'], ...rows]);
  return [table, advice.join('\n'), totals].filter(Boolean).join('\n\n');
}

/** A file that would be replaced must be a baseline, and the board must still agree with it. */
async function baselineToCompare({ baseline, saveBaseline: path }: Flags): Promise<Baseline | undefined> {
  const replaced = path !== undefined && existsSync(path) ? await loadBaseline(path) : undefined;
  return baseline === undefined ? replaced : loadBaseline(baseline);
}

async function save(path: string, { passed, measured }: CheckReport): Promise<void> {
  if (!measured) {
    const reason = passed ? 'a baseline needs coils, and a measured field from each' : 'the check failed';
    throw new Error(`${path} was not written: ${reason}.`);
  }
  await saveBaseline(path, measured);
  console.error(`Saved the baseline in ${path}.`);
}

export function define(command: Command): void {
  addTargetFlags(command)
    .summary('Test every sensor and coil.')
    .description(
      'Run the chips’ self-tests, read every device, and pulse each coil while the magnetometer watches. Keep the ' +
        'board still, and stop `flatsat run` first. It never fires a burn wire. Exits 1 if anything fails.',
    )
    .option(
      '--baseline <file>',
      'compare the coils with this baseline, to find one reversed, weakened or swapped',
    )
    .option('--save-baseline <file>', 'if the check passes, save the coils’ fields as a baseline')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      examples(
        'flatsat check --board board.yaml --save-baseline coils.json',
        'flatsat check --board board.yaml --baseline coils.json',
        'flatsat check --sim --fault coilY:open',
      ),
    )
    .action(async (flags: Flags) => {
      const target = await claimTarget(flags);
      const baseline = await baselineToCompare(flags);
      if (flags.saveBaseline !== undefined) await checkWritable(flags.saveBaseline);
      const { signal } = stopOnSignals();
      const report = await withBoard(target, async (board) => {
        try {
          return await target.run(checkBoard(board, { baseline, signal }));
        } catch (error) {
          if (!signal.aborted) throw error;
          const inDoubt = board.devices('magnetorquer').filter((coil) => coil.mayBeEnergised);
          const names = inDoubt.map(({ name }) => name).join(', ');
          const coils = names ? `${names} may still be on: cut the power.` : 'The coils are off.';
          throw new Error(`the check was interrupted. ${coils}`, { cause: error });
        }
      });
      const { passed, findings } = report;
      console.log(flags.json ? JSON.stringify({ passed, findings }) : findingsAsText(findings));
      if (!passed) process.exitCode = 1;
      if (flags.saveBaseline !== undefined) await save(flags.saveBaseline, report);
    });
}
