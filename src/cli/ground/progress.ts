const STEPS_IN_A_LOG = 10;

/** Shows a transfer's progress: on one line at a terminal, and by tenths in a log. */
export function progressReporter(verb: string): (doneBytes: number, totalBytes: number) => void {
  const { stderr } = process;
  let shownStep: number | undefined;
  return (doneBytes, totalBytes) => {
    const fraction = totalBytes === 0 ? 1 : doneBytes / totalBytes;
    const step = Math.floor(fraction * (stderr.isTTY ? 100 : STEPS_IN_A_LOG));
    if (step === shownStep) return;
    shownStep = step;
    const line = `${verb}: ${Math.floor(100 * fraction)}% of ${totalBytes} bytes`;
    // The cursor waits at the start of the line, so that an error message would take its place.
    stderr.write(stderr.isTTY ? `\x1b[K${line}${fraction === 1 ? '\n' : '\r'}` : `${line}\n`);
  };
}
