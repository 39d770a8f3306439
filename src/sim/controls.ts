import type { Vec3 } from '../../protos/reading';
import { Random } from '../math/random';
import { RAD_PER_DEG, scale } from '../math/vector';
import { AXES } from '../ops/adcs/faces';
import { vectorOf } from '../ops/adcs/telemetry';
import { NackError, type Registry } from '../ops/parameters';
import type { SpacecraftComponent } from '../ops/spacecraft';
import { FAULT_KINDS, type FaultKind } from './hardware/faults';
import { type Pacer, SPEED_RANGE } from './pacer';
import type { SimulatedHardware } from './simulated-hardware';

/** A fault's number is its place here, and its bit in `possibleFaults`. */
const FAULTS = Object.freeze(['none', ...(Object.keys(FAULT_KINDS) as FaultKind[])] as const);
const MAX_RATE_DEG_PER_S = 500;

function declareFaults(registry: Registry, hardware: SimulatedHardware): void {
  const rowNames = Object.keys(hardware.config.devices);
  if (rowNames.length === 0) return;
  const component = registry.component('sim.Hardware');
  const injected = component.event('FaultChanged', {
    severity: 'info',
    description: 'A simulated device was given a fault, or mended. The info is its row.',
  });
  /** What ends the fault that each device was given here. */
  const ours = new Map<string, { kind: FaultKind; end: () => void }>();

  const check = (device: string, kind: FaultKind | 'none'): void => {
    const possible = hardware.possibleFaults(device);
    if (kind !== 'none' && !possible.includes(kind))
      throw new NackError(
        'bad-value',
        `${device} cannot have ${kind}; expected none, ${possible.join(', ')}`,
      );
    // Only whoever injected it can release the bus.
    if (hardware.faultsOf(device).includes('stuck-bus') && ours.get(device)?.kind !== 'stuck-bus')
      throw new NackError('not-allowed', `${device} has a stuck-bus from the start of the run, which stays`);
  };
  const replace = (device: string, kind: FaultKind | 'none'): void => {
    ours.get(device)?.end();
    ours.delete(device);
    const socket = hardware.socket(device);
    for (const other of hardware.faultsOf(device)) {
      socket.context.faults.removeKind(other);
      socket.end({ device, kind: other });
    }

    injected(
      `Simulator: ${kind === 'none' ? 'mended' : `injected ${kind} on`} ${device}`,
      rowNames.indexOf(device),
    );
    if (kind !== 'none') ours.set(device, { kind, end: hardware.inject({ device, kind }) });
  };

  component.parameter('fault', {
    type: 'uint8',
    rowNames,
    enumeration: Object.fromEntries(FAULTS.map((kind, number) => [kind, number])),
    description: 'The fault of each simulated device. A Set replaces it, and a brownout is over at once.',
    get: (row) => FAULTS.indexOf(hardware.faultsOf(rowNames[row] ?? '').at(-1) ?? 'none'),
    set: (numbers, firstRow) => {
      const changes = numbers.map(
        (number, i) => [rowNames[firstRow + i] ?? '', FAULTS[number] ?? 'none'] as const,
      );
      for (const change of changes) check(...change);
      for (const change of changes) replace(...change);
    },
  });
  component.parameter('possibleFaults', {
    type: 'uint32',
    hex: true,
    rowNames,
    description: 'The faults that each device can have: bit n stands for value n of `fault`.',
    get: (row) =>
      hardware
        .possibleFaults(rowNames[row] ?? '')
        .reduce((mask, kind) => mask + 2 ** FAULTS.indexOf(kind), 0),
  });
}

function declareWorld(registry: Registry, hardware: SimulatedHardware, pacer: Pacer): void {
  const { world } = hardware;
  const component = registry.component('sim.World');
  const random = new Random(1, 'tumbles');
  const rateDegPerS = (): Vec3 => scale(world.rate(), 1 / RAD_PER_DEG);
  component.parameter('speed', {
    type: 'float64',
    range: SPEED_RANGE,
    description: 'Simulated seconds for each real one. A computer that cannot keep up runs slower.',
    get: () => pacer.speed,
    set: ([speed = 1]) => void (pacer.speed = speed),
  });
  component.parameter('rate', {
    type: 'float32',
    rowNames: AXES,
    unit: '°/s',
    range: [-MAX_RATE_DEG_PER_S, MAX_RATE_DEG_PER_S],
    description: "The craft's true rate, in the body frame.",
    measure: (row) => rateDegPerS()[row] ?? NaN,
    set: (rates, firstRow) =>
      world.setRate(scale(vectorOf(rateDegPerS().toSpliced(firstRow, rates.length, ...rates)), RAD_PER_DEG)),
  });
  component.parameter('attitude', {
    type: 'float32',
    rowNames: ['w', 'x', 'y', 'z'],
    description: 'The true rotation from the body frame to the inertial frame, as a quaternion.',
    measure: (row) => world.attitude()[row] ?? NaN,
  });
  component.parameter('batteryVoltage', {
    type: 'float32',
    unit: 'V',
    range: [0, 32],
    description: "The battery's true voltage. It stays as it is set.",
    measure: () => hardware.batteryVolts,
    set: ([volts = 0]) => void (hardware.batteryVolts = volts),
  });
  const tumbled = component.event('Tumbled', {
    severity: 'info',
    description: 'The craft was given a new tumble.',
  });
  component.action('tumble', {
    argument: { type: 'float32', unit: '°/s', range: [0, MAX_RATE_DEG_PER_S] },
    description: 'Sets the craft turning at this rate, about a new axis each time.',
    run: (rate) => {
      world.setRate(scale(random.direction(), rate * RAD_PER_DEG));
      tumbled(`Simulator: a new tumble of ${Number(rate.toPrecision(6))} °/s`);
    },
  });
}

/** The components that `flatsat run --sim` adds to every image, to show and steer the simulator itself. */
export function simulatorComponents(hardware: SimulatedHardware, pacer: Pacer): SpacecraftComponent[] {
  return [
    ({ registry }) => declareFaults(registry, hardware),
    ({ registry }) => declareWorld(registry, hardware, pacer),
  ];
}
