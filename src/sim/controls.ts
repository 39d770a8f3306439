import type { SpacecraftComponent } from '../ops/spacecraft';
import type { Pacer } from './pacer';
import type { SimulatedHardware } from './simulated-hardware';

/** The components that `flatsat run --sim` adds to every image, to show and steer the simulator itself. */
export const simulatorComponents: (
  hardware: SimulatedHardware,
  pacer: Pacer,
) => SpacecraftComponent[] = () => [];
