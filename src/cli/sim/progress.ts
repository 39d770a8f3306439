const BAR_WIDTH = 30;
const PLAIN_STEP_COUNT = 10;

/** A progress bar on standard error: redrawn in place on a terminal, and a line at each tenth in a log. */
export function progressBar(total: number): (doneCount: number) => void {
  const { stderr } = process;
  const startMs = performance.now();
  const tenthOf = (count: number): number => Math.floor((count / total) * PLAIN_STEP_COUNT);
  return (doneCount) => {
    const bar = '█'.repeat(Math.floor((doneCount / total) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    const leftS = (((performance.now() - startMs) / 1000) * (total - doneCount)) / doneCount;
    const line = `${bar} ${doneCount}/${total} flights${leftS >= 1 ? `, ${leftS.toFixed(0)} s left` : ''}`;
    if (stderr.isTTY) stderr.write(`\r\x1b[K${doneCount < total ? line : ''}`);
    else if (tenthOf(doneCount) > tenthOf(doneCount - 1)) stderr.write(`${line}\n`);
  };
}
