import { nearestName } from '../../nearest-name';
import { adcsHealthCheck } from './adcs-health-check';
import { adcsModeChange } from './adcs-mode-change';
import { bootImage } from './boot-image';
import type { Procedure, ProcedureOptions } from './procedure';
import { storageChannels } from './storage-channels';
import { wbcExperiment } from './wbc-experiment';

/** One of the manual's procedures. */
export interface ShippedProcedure {
  /** Its number in the manual, such as `EIR-OPS-008`. */
  readonly name: string;
  /** What it is called. */
  readonly title: string;
  /** To pass to `runProcedure`. */
  readonly procedure: Procedure;
}

function shipped<Options extends ProcedureOptions>(
  name: string,
  title: string,
  procedure: Procedure<Options>,
): ShippedProcedure {
  // The runner gives each procedure options of the shape of its own defaults.
  return { name, title, procedure: procedure as unknown as Procedure };
}

/** The manual's procedures. */
export const PROCEDURES: readonly ShippedProcedure[] = Object.freeze([
  shipped('EIR-OPS-006.4', 'ADCS health check', adcsHealthCheck),
  shipped('EIR-OPS-008', 'ADCS mode change', adcsModeChange),
  shipped('EIR-OPS-013', 'Storage channel operations', storageChannels),
  shipped('EIR-OPS-024', 'Boot into an image', bootImage),
  shipped('EIR-OPS-038', 'WBC experiment set-up', wbcExperiment),
]);

const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z\d]/g, '')
    .replace(/^(eir)?(ops)?0*(?=\d)/, '');

/** Finds a procedure by its number or words of its title, however written: `EIR-OPS-008`, `8`, `mode-change`. */
export function findProcedure(text: string): ShippedProcedure {
  const wanted = plain(text);
  const [found, rival] = PROCEDURES.filter(
    ({ name, title }) =>
      wanted !== '' &&
      (plain(name) === wanted || ((plain(name) + plain(title)).includes(wanted) && /[a-z]/.test(wanted))),
  );
  if (found && !rival) return found;
  const guess = nearestName(
    text,
    PROCEDURES.map(({ name }) => name),
  );
  const known = PROCEDURES.map(({ name, title }) => `${name} (${title})`).join(', ');
  throw new TypeError(
    `no one procedure is named ${text}; expected one of ${known}.${guess === undefined ? '' : ` Did you mean ${guess}?`}`,
  );
}
