import type { Rail } from '../../../protos/power-monitor';
import { norm } from '../../math/vector';
import type { ChipContext } from './chip-model';
import type { Socket } from './socket';

/** The idle currents are those that EIRSAT-1's ADCS health check expects. The other figures are ours. */
const IDLE_AMPS = { '5v': 0.1, '3v3': 0.085 };
/** Five coils at full level then stay within the 0.394 A that EIRSAT-1's 5 V telemetry can hold. */
const COIL_FULL_AMPS = 0.05;
const BURN_WIRE_AMPS = 1;
const CONVERTER_EFFICIENCY = 0.9;
const [SOLAR_VOLTS, SOLAR_AMPS] = [9, 0.25];
const SAGGING_SHARE = 0.8;

/** A monitor with no rail sits on the 5 V one, unless its name says that it is the battery's. */
export function railOf({ entry, name }: ChipContext): Rail {
  return (entry.rail as Rail | undefined) ?? (name.toLowerCase() === 'battery' ? 'battery' : '5v');
}

/** The rails of a simulated board. They are worked out only when a monitor converts, so other boards pay nothing. */
export class PowerSystem {
  /** It neither charges nor runs down. */
  batteryVolts = 8;
  readonly sockets: Socket[] = [];

  volts(rail: Rail, isSunlit: boolean): number {
    const volts = { battery: this.batteryVolts, solar: isSunlit ? SOLAR_VOLTS : 0, '5v': 5, '3v3': 3.3 }[
      rail
    ];
    const sags = this.sockets.some(
      ({ context }) => context.faults.has('low-voltage') && railOf(context) === rail,
    );
    return sags ? volts * SAGGING_SHARE : volts;
  }

  /** Positive towards the load. */
  amps(rail: Rail, isSunlit: boolean): number {
    if (rail === 'solar') return isSunlit ? SOLAR_AMPS : 0;
    if (rail === '3v3') return IDLE_AMPS[rail];
    let [fiveVoltAmps, burnAmps] = [IDLE_AMPS['5v'], 0];
    for (const socket of this.sockets) {
      if (!socket.isEnergised) continue;
      const { entry, environment, faults } = socket.context;
      if (entry.maxDipole === undefined) burnAmps += faults.has('open') ? 0 : BURN_WIRE_AMPS;
      else
        fiveVoltAmps += (COIL_FULL_AMPS * norm(environment.dipoleOf(socket.model))) / Number(entry.maxDipole);
    }
    if (rail === '5v') return fiveVoltAmps;
    const watts = (5 * fiveVoltAmps + 3.3 * IDLE_AMPS['3v3']) / CONVERTER_EFFICIENCY;
    return burnAmps + watts / Math.max(1, this.volts('battery', isSunlit));
  }
}
