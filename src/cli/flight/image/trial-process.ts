// Loads an unpacked program as the craft would, and tells `flatsat image build` what came of it.
import { loadProgram, withPlace } from './program';

/** The program's version, or why it did not load. */
export type TrialResult = { version: number } | { problem: string; isSyntaxError?: boolean };

function report(result: TrialResult): void {
  process.send?.(result, undefined, {}, () => process.exit());
}

process.on('disconnect', () => process.exit());
process.on('uncaughtException', (error) => report({ problem: withPlace(error) }));
loadProgram(String(process.argv[2])).then(
  ({ version }) => report({ version }),
  (error: unknown) => report({ problem: withPlace(error), isSyntaxError: error instanceof SyntaxError }),
);
