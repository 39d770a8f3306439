import type { Adcs } from '../adcs/adcs';
import type { Core } from '../core';
import { SWITCH_COUNT, type Switches } from '../eps/eps';
import { numbersIn } from '../parameters/checks';
import { addWbc, type WbcOptions } from '../wbc/wbc';
import { addCriticalMonitor } from './critical-monitor';
import { ModeManager, type ModeRules } from './mode-manager';

const FINE_SUN_SENSOR_ROW = 7;

/** The entry steps that set the load switches: one for each row, so that a failed one does not stop the rest. */
function switchSteps(
  { registry }: Core,
  switches: Switches,
): Record<'nominal' | 'safe', (() => Promise<void>)[]> {
  const rows = numbersIn([0, SWITCH_COUNT - 1]);
  const atBoot = rows.map((row) => switches.expected(row));
  const isOnInNominal = (row: number): boolean =>
    atBoot[row] === 1 || (row === FINE_SUN_SENSOR_ROW && switches.has(row));
  const bitmap = registry.component('mission.ModeManager').parameter('NominalEntryEPSSwStatesBitmap', {
    type: 'uint16',
    hex: true,
    range: [0, 2 ** SWITCH_COUNT - 1],
    default: rows.filter(isOnInNominal).reduce((bits, row) => bits | (1 << row), 0),
    description:
      'The load switches that entering Nominal turns on; it turns the others off. The lowest bit is row 0.',
  });
  return {
    nominal: rows.map((row) => () => switches.set([(bitmap.get() >> row) & 1], row)),
    safe: rows.filter((row) => atBoot[row] === 0).map((row) => () => switches.set([0], row)),
  };
}

/** Declares the five modes with the WBC experiment and the monitors that end them. */
export async function addModes(
  core: Core,
  { adcs, switches, orbit }: { adcs: Adcs; switches: Switches } & Pick<WbcOptions, 'orbit'>,
): Promise<ModeManager> {
  const { tasks } = core;
  const { owner } = adcs;
  const onLost = (why: string): void => tasks.start(modes.leave('WBC', why));
  const wbc = await addWbc(core, { adcs, orbit, onLost });
  const hazard = addCriticalMonitor(core, adcs, (why) => tasks.start(modes.retreat(why)));
  const steps = switchSteps(core, switches);

  const separation: ModeRules = {
    from: ['Safe', 'Commissioning'],
    entry: [() => owner.enter('Detumble', 'the separation sequence has started')],
  };
  const modes: ModeManager = new ModeManager(
    core.registry,
    {
      SeparationSequence: separation,
      Commissioning: {},
      Nominal: { from: ['Safe', 'Commissioning', 'WBC'], entry: steps.nominal },
      WBC: {
        from: ['Safe', 'Commissioning', 'Nominal'],
        check: wbc.check,
        entry: [wbc.start],
        exit: [wbc.stop],
      },
      // Detumble goes on: it is the cure for a high spin, and stands by while power is critical.
      Safe: {
        entry: [
          (why) => owner.enter('Standby', `Safe mode: ${why}`, ['Test', 'SpinStabilised']),
          ...steps.safe,
        ],
      },
    },
    hazard,
  );
  adcs.cycles.add(() => {
    if (modes.mode === 'SeparationSequence' && owner.status().activity === 'resting')
      tasks.start(modes.leave('SeparationSequence', 'the craft is at rest'));
  });
  return modes;
}
