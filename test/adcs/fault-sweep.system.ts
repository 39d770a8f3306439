// Each kind of bus fault, at every transfer of boot and of the first control cycles that drive the coils.
import { campaignBoard, flySchedule } from '../../bench/campaign/fault-flight';
import { createDetumbleService } from '../../src';
import { simulateBoard } from '../../src/sim';
import { TappedBus } from '../support/bench';

const alter = (change) => async (_, pass) => (await pass()).map(change);

const FAULTS = {
  'an error before the chip sees it': () => Promise.reject(new Error('glitch')),
  'an error after the chip has taken it': (_, pass) => pass().then(() => Promise.reject(new Error('glitch'))),
  'a throw': () => {
    throw 'not even an Error';
  },
  'a hang': () => new Promise(() => undefined),
  'a short reply': async (_, pass) => (await pass()).slice(1),
  'all zeros': alter(() => 0x00),
  'all ones': alter(() => 0xff),
  'flipped top bits in the reply': alter((byte) => byte ^ 0x80),
  'a flipped bit in the write': ({ write }, pass) =>
    pass(write.map((byte, i) => (i === write.length - 1 ? byte ^ 0x04 : byte))),
};

/** Counts transfers until the coils have been driven twice, which spans boot and one whole control cycle. */
async function transfersToSweep(): Promise<{ count: number; untilMs: number }> {
  const { board, hardware, run } = await simulateBoard({ board: campaignBoard(true) });
  const service = createDetumbleService(board);
  let drivenCount = 0;
  service.start();
  await run(
    new Promise<void>((done) =>
      service.on('cycle', ({ activity }) => activity === 'detumbling' && ++drivenCount === 2 && done()),
    ),
  );
  return { count: hardware.buses.main.transferCount, untilMs: hardware.clock.now() };
}

test.each(Object.entries(FAULTS))(
  '%s',
  async (_, fault) => {
    const { count, untilMs } = await transfersToSweep();
    expect(count).toBeGreaterThan(200);
    for (let index = 1; index <= count; index++) {
      let wasInjected = false;
      const schedule = { seed: 1, isRedundant: true, faults: [], stopAtMs: untilMs + 1000 };
      const { violations } = await flySchedule(schedule, (inner) => {
        const bus = new TappedBus(inner);
        bus.intercept = (transfer, pass) => {
          if (bus.log.length !== index) return pass();
          wasInjected = true;
          return fault(transfer, pass);
        };
        return bus;
      });
      expect({ index, wasInjected, violations }).toEqual({ index, wasInjected: true, violations: [] });
    }
  },
  300_000,
);
