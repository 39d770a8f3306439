import type { Command } from 'commander';
import type { I2CBus } from '../../../protos/i2c-bus';
import { systemClock } from '../../../protos/system-clock';
import { type BusScan, scanBus } from '../../board/bring-up/scan';
import { type Inventory, startingBoardFile, takeInventory } from '../../board/bring-up/starting-board';
import { LinuxI2CBus, listI2cBuses } from '../../linux/i2c-bus';
import { claimBuses } from '../bus-claims';
import { stopOnSignals } from '../stop-signal';
import { resolveTarget, type Target, type TargetFlags } from '../target';
import { examples, numberBetween, UsageError } from '../usage';

interface Flags extends TargetFlags {
  bus?: number;
  json?: boolean;
}

function linuxBuses(flags: Flags): Map<number, I2CBus> {
  const stray = (['board', 'fault'] as const).find((flag) => flags[flag] !== undefined);
  if (stray) throw new UsageError(`--${stray} works only with --sim. To choose a real bus, give --bus N.`);
  const numbers = flags.bus === undefined ? listI2cBuses() : [flags.bus];
  if (numbers.length === 0) {
    throw new Error(
      'this machine has no I2C bus. On a Raspberry Pi run "sudo raspi-config nonint do_i2c 0"; ' +
        'with no hardware, try --sim.',
    );
  }
  return new Map(numbers.map((number) => [number, new LinuxI2CBus(number)]));
}

function simulatedBuses({ config, rig }: Target, wanted: number | undefined): Map<number, I2CBus> {
  const all = Object.entries(config.buses).map(
    ([name, { i2c }]) => [i2c, rig.buses?.[name] as I2CBus] as const,
  );
  const chosen = all.filter(([number]) => wanted === undefined || number === wanted);
  if (wanted === undefined || chosen.length > 0) return new Map(chosen);
  throw new UsageError(
    `the simulated board has no bus ${wanted}; it has ${all.map(([number]) => number).join(', ')}.`,
  );
}

async function scan(flags: Flags): Promise<Inventory> {
  const target = flags.sim ? await resolveTarget(flags) : undefined;
  const buses = target ? simulatedBuses(target, flags.bus) : linuxBuses(flags);
  if (!target) await claimBuses(buses.keys());
  // Dying at once would leave a mux on whichever channel was being scanned.
  const { signal } = stopOnSignals();
  const scans = new Map<number, BusScan>();
  for (const [number, bus] of buses) {
    const work = scanBus(bus, target?.rig.clock ?? systemClock, signal).finally(() => bus.close());
    scans.set(number, await (target ? target.run(work) : work));
    if (signal.aborted) break;
  }
  return takeInventory(scans);
}

export function define(command: Command): void {
  command
    .summary('Find the chips on the I2C buses, and print a board file.')
    .description(
      'Find the chips on the I2C buses and behind their muxes, and print a starting board file. It changes no ' +
        'setting, but it switches muxes, so stop `flatsat run` first. Exits 1 if it finds nothing, or cannot finish.',
    )
    .option('--bus <n>', 'scan only /dev/i2c-N (default: every bus)', numberBetween(0, 1023, { whole: true }))
    .option('--sim', 'scan simulated chips; without --board, the stock 2U')
    .option('--board <file>', 'with --sim: the board file that says what is wired')
    .option('--fault <fault...>', 'with --sim: inject a fault, such as imu:absent')
    .option('--json', 'print what was found as JSON')
    .addHelpText('after', examples('flatsat scan --bus 1 > board.yaml', 'flatsat scan --sim'))
    .action(async (flags: Flags) => {
      const inventory = await scan(flags);
      const { devices, unidentified, problems } = inventory;
      const isEmpty = devices.length + unidentified.length === 0;
      if (flags.json) console.log(JSON.stringify(inventory));
      else if (!isEmpty) console.log(startingBoardFile(inventory));
      const guessCount = devices.filter(({ guess }) => guess !== null).length;
      if (!isEmpty)
        console.error(
          `Chips: ${devices.length - guessCount} identified, ${guessCount} guessed, ${unidentified.length} not identified.`,
        );
      if (problems.length > 0) throw new Error(problems.join('\n'));
      if (isEmpty) throw new Error('nothing answers. Check power, ground, SDA, SCL and the pull-ups.');
    });
}
