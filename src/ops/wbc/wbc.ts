import { messageOf } from '../../../protos/errors';
import { AttitudeEstimator, type KnownOrbit } from '../../adcs/attitude/attitude-estimator';
import { bdotGain } from '../../adcs/control/classic-laws';
import type { Adcs } from '../adcs/adcs';
import type { CoilLease } from '../adcs/mode-owner';
import type { Core } from '../core';
import { ChannelLogger } from '../loggers/logger';
import { invalid, NackError } from '../parameters';
import { isInvalid } from '../parameters/declarations';
import { Streak } from '../streak';
import type { FindAttitude } from './determination';
import { Experiment } from './experiment';
import { declareLogItems } from './log-items';
import { addWbcMonitor } from './monitor';
import { declareSettings } from './settings';

const WBC_CHANNEL = 78;

/** What the experiment runs with. */
export interface WbcOptions {
  adcs: Adcs;
  /** Without it there is no attitude. */
  orbit: KnownOrbit | undefined;
  /** Called when the experiment cannot go on, so that its mode must end. */
  onLost: (why: string) => void;
}

/** What the mode manager uses of the experiment. */
export interface Wbc {
  /** Refuses if it could not run. */
  check: () => void;
  start: () => Promise<void>;
  /** Ends with the ADCS out of its hands, and rejects if a coil did not confirm that it is off. */
  stop: (why: string) => Promise<void>;
}

function attitudeFinder({ time }: Core, orbit: KnownOrbit | undefined): FindAttitude {
  const estimator = orbit && new AttitudeEstimator(orbit);
  return (field, sun) => {
    const unixMs = time.unixMs();
    if (!estimator) return invalid("it needs a TLE as the board file's spacecraft.orbit");
    if (unixMs === null) return invalid('it needs the calendar: set core.OBT.time');
    const attitude = estimator.estimate(unixMs, field, sun);
    return typeof attitude === 'string' ? invalid(attitude) : attitude;
  };
}

/** Declares `payload.WBC`, with its monitor and logger. */
export async function addWbc(core: Core, { adcs, orbit, onLost }: WbcOptions): Promise<Wbc> {
  const { board, time, tasks } = core;
  const { clock, config } = board;
  const component = core.registry.component('payload.WBC');
  const settings = declareSettings(component);
  const monitor = addWbcMonitor(core, adcs, settings, onLost);
  const findAttitude = attitudeFinder(core, orbit);
  // Twice the textbook gain does better on most craft.
  const gain = 2 * bdotGain(config.spacecraft?.inertia, config.spacecraft?.orbit);
  let run: { experiment: Experiment; lease: CoilLease; ended: Promise<void> } | undefined;

  component.parameter('enabled', {
    type: 'flag',
    description: 'Whether the experiment is running, as it is in WBC mode.',
    get: () => Number(run !== undefined),
  });
  const clockCycleCount = component.parameter('clockCycleCount', {
    type: 'uint8',
    description: 'The cycles that the experiment has begun, one a second. It wraps after 255.',
  });
  const starved = component.event('ControlLacksInput', {
    severity: 'warning',
    description: 'The selected law lacks a reading, so the coils stay off.',
  });
  const bits = declareLogItems(
    component,
    () => run?.experiment,
    (clockMs) => clockMs - clock.now() + time.uptimeMs(),
  );
  const logger = await ChannelLogger.add(core, {
    name: 'WBCLogger',
    channelId: WBC_CHANNEL,
    layout: 'wbc/1',
    parameters: [...bits.keys()],
  });

  const starving = new Streak();
  const onStart = (): void => clockCycleCount.store((clockCycleCount.get() + 1) & 0xff);
  const finishCycle = ({ output, cycleCount }: Experiment): void => {
    if (starving.trips(isInvalid(output)) && isInvalid(output)) starved(output.invalid);
    if (settings.logEnabled.get() === 0 || cycleCount % settings.logPeriod.get() !== 0) return;
    const mask = settings.logConfig.get();
    logger.log(({ parameter }) => {
      const bit = bits.get(parameter.name);
      return bit === undefined || (mask & bit) !== 0;
    });
  };

  return {
    check: () => {
      adcs.owner.check('Test');
      const objection = monitor.objection();
      if (objection !== undefined)
        throw new NackError('not-allowed', `the WBC monitor would trip: ${objection}`);
    },
    start: async () => {
      const lease = await adcs.owner.lend('The WBC experiment').catch((error: unknown) => {
        onLost(messageOf(error));
        throw error;
      });
      const onEnd = (): void => finishCycle(experiment);
      const experiment: Experiment = new Experiment({
        clock,
        adcs,
        lease,
        settings,
        gain,
        findAttitude,
        onStart,
        onEnd,
      });
      const ended = experiment
        .run()
        .then(() => String(lease.ended.reason), messageOf)
        .then((why) => (run?.lease === lease ? onLost(why) : undefined));
      run = { experiment, lease, ended };
      monitor.start();
      tasks.start(ended);
    },
    stop: async (why) => {
      const stopping = run;
      run = undefined;
      monitor.stop();
      await stopping?.lease.release(`the WBC experiment has ended: ${why}`);
      await stopping?.ended;
      const stuck = adcs.owner.coils.set.coils.filter((coil) => coil.mayBeEnergised).map(({ name }) => name);
      if (adcs.owner.mode === 'Standby' && stuck.length > 0)
        throw new Error(`${stuck.join(', ')} may still be energised`);
    },
  };
}
