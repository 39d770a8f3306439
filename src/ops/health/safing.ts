import type { Adcs } from '../adcs/adcs';
import type { Core } from '../core';
import type { ModeManager } from '../modes/mode-manager';
import { NackError, type Parameter } from '../parameters';

/** The action that turns every actuator off. */
export const SAFE_ACTUATORS = 'platform.Actuators.safe';

/** Declares `platform.Actuators.safe`. */
export function addSafing(
  { registry, board }: Core,
  {
    adcs,
    modes,
    managerEnabled,
  }: { adcs: Adcs; modes: ModeManager | undefined; managerEnabled: Parameter<number> },
): void {
  const component = registry.component('platform.Actuators');
  const safed = component.event('Safed', {
    severity: 'warning',
    description: 'All actuators were told to stop.',
  });
  component.action('safe', {
    description:
      'Ends WBC, disables the ADCS manager, puts the ADCS in Standby and turns every coil and burn wire off. ' +
      'A refusal names those that did not confirm.',
    run: async () => {
      const why = 'the actuators were safed';
      managerEnabled.store(0);
      // A burn wire must not wait for a mode change.
      const burnWires = Promise.all(board.devices('burnWire').map((wire) => wire.off()));
      await modes?.leave('WBC', why);
      await adcs.owner.enter('Standby', why);
      await adcs.owner.setRows([0, 0, 0, 0, 0, 0], 0);
      await burnWires;
      const unconfirmed = await board.safe();
      safed(why);
      if (unconfirmed.length > 0)
        throw new NackError('failed', `${unconfirmed.join(', ')} may still be energised`);
    },
  });
}
