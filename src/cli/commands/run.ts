import type { Command } from 'commander';
import { loadBoardFile } from '../../board/board-file';
import { launch } from '../flight/launcher';
import { createLogger } from '../log';
import { stopOnSignals } from '../stop-signal';
import { examples } from '../usage';

export function define(command: Command): void {
  command
    .summary('fly a board')
    .description(
      'Fly a board until stopped. A launcher and a flight process watch each other, so that the coils go off ' +
        'whichever of them dies.',
    )
    .requiredOption('--board <file>', 'the board file, YAML or JSON')
    .option('--json', 'log JSON lines')
    .addHelpText('after', examples('flatsat run --board board.yaml'))
    .action(async ({ board, json = false }: { board: string; json?: boolean }) => {
      const config = await loadBoardFile(board);
      await launch({ config, logJson: json }, createLogger({ json }), stopOnSignals().signal);
    });
}
