// Which of a lab's workers may run a campaign.
import { plural } from '@hdmi-lab/phrasing';
import { describeCapability, findDifference, narrowTo, type Provenance } from '@hdmi-lab/campaign';
import { LAB_BUILD, LAB_VERSION } from '@hdmi-lab/platform';
import type { ServiceStatus } from '@hdmi-lab/proto';

/** Those of version 0.1.0 name no build, and nothing could be said of their results. */
export function workersAmong(replicas: readonly ServiceStatus[]): ServiceStatus[] {
  return replicas.filter(
    ({ service, version, build, draining }) =>
      service === 'worker' && version === LAB_VERSION && build !== '' && !draining,
  );
}

export function crewFor(provenance: Provenance, workers: readonly ServiceStatus[]): ServiceStatus[] {
  return workers.filter((worker) => findDifference(provenance, worker) === undefined);
}

/** Where workers differ, those of the controller's build come first, and among them the one that changed last. */
export function chooseProvenance(names: readonly string[], workers: readonly ServiceStatus[]): Provenance | undefined {
  const isOurs = ({ build }: ServiceStatus): number => Number(build === LAB_BUILD);
  return workers
    .toSorted((a, b) => isOurs(b) - isOurs(a) || b.equippedMs - a.equippedMs)
    .map((worker) => narrowTo(names, worker))
    .find(Boolean);
}

/** Tells of workers that have all that a campaign names, and are left out because theirs differs. Empty if none is. */
export function describeLeftOut(provenance: Provenance, workers: readonly ServiceStatus[]): string {
  const names = Object.keys(provenance.capabilities);
  const others = workers.filter((worker) => narrowTo(names, worker) && findDifference(provenance, worker));
  if (others.length === 0) return '';
  const [other] = others;
  return `${plural(others.length, 'worker')} left out: ${other.instanceId} on ${other.hostname} differs in ${findDifference(provenance, other)}`;
}

/** Empty if a worker can run it. */
export function describeMissingCrew(
  names: readonly string[],
  provenance: Provenance | undefined,
  workers: readonly ServiceStatus[],
): string {
  if (workers.length === 0) return `the lab has no worker of version ${LAB_VERSION}`;
  const equipped = workers.filter((worker) => narrowTo(names, worker));
  if (equipped.length === 0) return `no worker was started with ${names.map(describeCapability).join(' and ')}`;
  if (!provenance || crewFor(provenance, equipped).length > 0) return '';
  return `${findDifference(provenance, equipped[0])} has changed on every worker since the campaign began; the same command starts it anew`;
}
