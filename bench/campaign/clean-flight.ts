import { createDetumbleService } from '../../src';
import { Random } from '../../src/math/random';
import { simulateBoard, stockBoard } from '../../src/sim';
import { campaignBoard } from './fault-flight';

/**
 * Flies with no fault, in conditions that look most like one: dead still on a bench, tumbling at up to 400°/s, or
 * with hard iron of up to ten times the Earth's field. Gives each alarm that was raised.
 */
export async function flyClean(seed: number, durationMs: number): Promise<string[]> {
  const random = new Random(seed, 'clean');
  const simulation = await simulateBoard({
    seed,
    board: seed % 3 === 0 ? stockBoard('1u') : campaignBoard(seed % 3 === 1),
    world: seed % 5 === 0 ? 'bench' : 'orbit',
    rateDegPerS: 0.1 * 4000 ** random.uniform(),
    // The LIS3MDL's default range is 400 µT, and saturation is a real fault.
    hardIronUt: random.below(2) === 0 ? 0.5 : random.uniform() * (seed % 3 === 1 ? 300 : 500),
  });
  const alarms: string[] = [];
  const service = createDetumbleService(simulation.board);
  simulation.board.on('fault', (device, error) => alarms.push(`${device.name}: ${error.message}`));
  service.on('status', ({ activity, reason }) => {
    if (activity === 'standby' || activity === 'halted') alarms.push(reason);
  });
  service.start();
  await simulation.advance(durationMs);
  await simulation.close();
  return alarms;
}
