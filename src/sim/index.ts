/**
 * Register-level chip models, a rigid body in orbit, injected faults and a virtual clock.
 * @packageDocumentation
 */

export type { OpsClient } from '../ops/parameters';
export type { SensorErrors } from './hardware/chip-model';
export type { Fault, FaultKind } from './hardware/faults';
export type { SimulatedBus } from './hardware/simulated-bus';
export { SimulatedHardware, type SimulationOptions } from './simulated-hardware';
export { simulateBoard, type Simulation } from './simulation';
export { type SimulatedSpacecraft, type SimulatedSpacecraftOptions, simulateSpacecraft } from './spacecraft';
export { stockBoard } from './stock-boards';
export { VirtualClock } from './virtual-clock';
export type { World } from './world';
