// A result may stand for another only if its case and its provenance are the same.
import { LAB_BUILD } from '@hdmi-lab/platform';
import type { Definition } from './definition';
import { simulatorsHere, simulatorsNamed } from './designs';
import { identifyDevice } from './device-identity';
import { devicesHere, devicesNamed } from './devices';

/** All that decides a case's result, besides the case. */
export interface Provenance {
  readonly build: string;
  /** What a worker offers beyond the model, as `KIND:NAME`, and the identity of each. */
  readonly capabilities: Readonly<Record<string, string>>;
}

/** A kind of thing that some campaigns need, and only some workers have. */
interface CapabilityKind {
  /** Such as `device`. Messages put it before the name. */
  readonly kind: string;
  namedBy(definition: Definition): string[];
  /** For each that this process has, the function that gives its identity as it is now. */
  offered(): (readonly [name: string, identify: () => string])[];
}

const KINDS: readonly CapabilityKind[] = [
  {
    kind: 'device',
    namedBy: devicesNamed,
    offered: () => [...devicesHere()].map(([name, command]) => [name, () => identifyDevice(command)]),
  },
  {
    kind: 'simulator',
    namedBy: simulatorsNamed,
    offered: () => simulatorsHere().map(([name, version]) => [name, () => version]),
  },
];

/** Those that whatever runs the campaign's links must have. */
export function capabilitiesNamed(definition: Definition): string[] {
  return KINDS.flatMap(({ kind, namedBy }) => namedBy(definition).map((name) => `${kind}:${name}`));
}

/** Those that a worker must have. On the six services, it is the services that need them. */
export function capabilitiesNeeded(definition: Definition): string[] {
  return definition.through === 'services' ? [] : capabilitiesNamed(definition);
}

/** A farm knows the identity of what its workers have, and not of what its services have. */
export function isIdentifiedOnFarm(definition: Definition): boolean {
  return capabilitiesNeeded(definition).length === capabilitiesNamed(definition).length;
}

/** This process as it is now: with all of its capabilities, or those of `names` that it has. */
export function provenanceHere(names?: readonly string[]): Provenance {
  // To list the simulators is to start each one.
  const kinds = KINDS.filter(({ kind }) => names?.some((name) => name.startsWith(`${kind}:`)) ?? true);
  const offered = kinds.flatMap(({ kind, offered }) =>
    offered().map(([name, identify]) => [`${kind}:${name}`, identify] as const),
  );
  const asked = offered.filter(([name]) => names?.includes(name) ?? true);
  return { build: LAB_BUILD, capabilities: Object.fromEntries(asked.map(([name, identify]) => [name, identify()])) };
}

/** Undefined if one of the names is missing. */
export function narrowTo(names: readonly string[], { build, capabilities }: Provenance): Provenance | undefined {
  if (!names.every((name) => Object.hasOwn(capabilities, name))) return undefined;
  return { build, capabilities: Object.fromEntries(names.map((name) => [name, capabilities[name]])) };
}

/** Such as `the device my_rx`. */
export function describeCapability(name: string): string {
  return `the ${name.replace(':', ' ')}`;
}

/** Names the first part of `wanted` that `actual` does not have as it is. Undefined if it has all. */
export function findDifference(wanted: Provenance, actual: Provenance): string | undefined {
  if (wanted.build !== actual.build) return 'the build of hdmi-lab';
  const name = Object.keys(wanted.capabilities).find((key) => wanted.capabilities[key] !== actual.capabilities[key]);
  return name && describeCapability(name);
}

export function describeChange(what: string): string {
  const hint = what.startsWith('the device')
    ? '. If it writes a file that its command names, put that command in a script'
    : '';
  return `${what} changed while the campaign ran, and its results would be of two builds${hint}`;
}
