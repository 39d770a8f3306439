import type { Command } from 'commander';
import { stockBoard } from '../../sim/stock-boards';
import { flyDetumble, planFlight, type FlightPlan, type FlightResult } from '../../sim/study/flight';
import { FlightRecord } from '../../sim/study/flight-record';
import { eventRow, minutes, notableEvents, verdict } from '../sim/summary';
import { plotRate } from '../sim/terminal-plot';
import { formatTable } from '../table';
import { examples } from '../usage';

async function fly(plan: FlightPlan): Promise<{ result: FlightResult; record: FlightRecord }> {
  const record = new FlightRecord();
  return { result: await flyDetumble(plan, record), record };
}

async function demonstrate(): Promise<void> {
  const board = stockBoard('2u');
  console.log('1. A 2U CubeSat tumbles at 30°/s. The real I2C drivers fly it, on simulated chips.\n');
  const healthy = await fly(planFlight(board));
  console.log(plotRate(healthy.record.samples));
  console.log(
    `\n   ${verdict(healthy.result)} The coils now rest, at ${healthy.result.finalRateDegPerS.toFixed(2)}°/s.`,
  );

  console.log('\n2. The same craft, with its IMU dead at boot.\n');
  const { result, record } = await fly(planFlight(board, { faults: ['imu:absent'], limitS: 600 }));
  console.log(formatTable(notableEvents(record.events).map((event) => [' ', ...eventRow(event).slice(1)])));
  const coils = result.coilEffortAm2S === 0 ? 'the coils stayed off' : 'THE COILS CAME ON';
  console.log(`\n   The craft kept running for ${minutes(result.simulatedSeconds)}, and ${coils}.`);
  if (!healthy.result.detumbled || result.coilEffortAm2S > 0) process.exitCode = 1;

  console.log(`
Next:
   npx flatsat sim --help                 other craft, laws, faults and reports
   npx flatsat run --sim --console 8080   the browser console; then open http://127.0.0.1:8080`);
}

/** `flatsat demo`, which is what `npm start` runs. */
export function define(command: Command): void {
  command
    .description('Detumble a simulated 2U, then show it carry on with a dead IMU.')
    .addHelpText('after', examples('flatsat demo'))
    .action(demonstrate);
}
