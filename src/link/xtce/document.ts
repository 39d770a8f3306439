import type { CraftDescription } from '../messages';
import { commandMetaData } from './commands';
import { telemetryMetaData } from './telemetry';
import { element, render } from './xml';

const FRAMING =
  'Every packet ends in a CRC-16/CCITT-FALSE that is counted in its length but not described here. ' +
  'The ground system appends it to commands, and fills in their sequence count.';

/** A craft's telemetry and commands as an XTCE 1.2 document, for a ground system such as Yamcs or COSMOS. */
export function toXtce(description: CraftDescription): string {
  const spaceSystem = element(
    'SpaceSystem',
    { name: 'flatsat', xmlns: 'http://www.omg.org/spec/XTCE/20180204' },
    element('LongDescription', {}, FRAMING),
    telemetryMetaData(description),
    commandMetaData(description.dictionary),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${render(spaceSystem)}`;
}
