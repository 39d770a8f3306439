/** Aborts on Ctrl-C, `kill`, or the loss of the terminal. The process no longer dies of them, so it can tidy up. */
export function stopOnSignals(): AbortController {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(signal, () => stop.abort());
  return stop;
}
