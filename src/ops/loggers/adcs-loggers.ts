import type { Adcs } from '../adcs/adcs';
import type { Core } from '../core';
import { ChannelLogger } from './logger';

const inAdcs = (...names: string[]): string[] => names.map((name) => `platform.ADCS.${name}`);

// These lists are stored formats. A change needs a new version, and a new fixture.
const HOUSEKEEPING = inAdcs(
  ...['executionCount', 'adcsModeState', 'controlActivity', 'busVoltages', 'busCurrents', 'busMilliamps'],
  ...['mtm1Temperature', 'mtm2Temperature', 'rawGyroTemperature', 'totalRate', 'fssCommErrorCount'],
);
const DEBUG = [
  ...HOUSEKEEPING,
  ...inAdcs(
    'testModeMtq',
    'rawGyroRate',
    'gyroRate',
    'rawMtm1Field',
    'mtm1Field',
    'rawMtm2Field',
    'mtm2Field',
  ),
  ...inAdcs('rawCss', 'cssErrorCount', 'fssAngles', 'fssErrorCode'),
];
const CYCLES_PER_HOUSEKEEPING_ROW = 10;

/** Declares the two housekeeping loggers, the debug logger and its sampler. */
export async function addAdcsLoggers(core: Core, adcs: Adcs): Promise<void> {
  const housekeeping = { layout: 'adcs-hk/1', parameters: HOUSEKEEPING };
  const flash = await ChannelLogger.add(core, {
    name: 'ADCSHKLogger_Flash',
    channelId: 71,
    ...housekeeping,
    enabled: true,
  });
  // An hour of rows: MRAM is small.
  const mram = await ChannelLogger.add(core, {
    name: 'ADCSHKLogger_MRAM',
    channelId: 72,
    ...housekeeping,
    maxRows: 360,
  });
  const debug = await ChannelLogger.add(core, {
    name: 'ADCSDebugLogger',
    channelId: 73,
    layout: 'adcs-debug/1',
    parameters: DEBUG,
  });
  const sampler = core.registry.component('cdh.telemetry.ADCSHighResSampler').parameter('enabled', {
    type: 'flag',
    description: 'Whether the debug logger gets every ADCS cycle, instead of one in ten.',
  });

  adcs.cycles.add(() => {
    const isHousekeepingDue = adcs.execution.count % CYCLES_PER_HOUSEKEEPING_ROW === 0;
    if (isHousekeepingDue) for (const logger of [flash, mram]) logger.log();
    if (isHousekeepingDue || sampler.get() === 1) debug.log();
  });
}
