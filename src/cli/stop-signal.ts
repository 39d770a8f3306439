// Ctrl-Z is among them, since a suspended process would leave its coils on with nothing to watch them.
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGTSTP'];

/** Aborts on Ctrl-C, `kill`, or the loss of the terminal. The process no longer dies of them, so it can tidy up. */
export function stopOnSignals(): AbortController {
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort());
  return stop;
}
