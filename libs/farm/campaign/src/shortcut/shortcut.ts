// Decides which jobs share a clean link, and which clean links are worth keeping.
import { runPlan, type Job } from '@hdmi-lab/dataflow';
import { activateFaults, Channel, type SkipTerms } from '@hdmi-lab/impairments';
import { planTopology, topologyOf, usesDevice } from '@hdmi-lab/pipeline';
import type { ResolvedLink, Topology } from '@hdmi-lab/scenario';
import { SHORT_BATCH_CHARACTERS } from '@hdmi-lab/streams';
import type { Report } from '@hdmi-lab/verdict';
import { mapFaults, typeOf } from '../explain/hit-listing';
import { CleanLink } from './clean-link';
import { isDirectNoise } from './other-noise';
import { setupsOf, skipTermsOf } from './recording';

/** For all the clean links of a worker. */
const MAX_BYTES = 96 << 20;
const MAX_SEEN = 1024;
/**
 * Clean links that are never used again must not slow a campaign down, so recording is paid for from savings, counted in
 * whole runs. A whole run adds a little, so that a worker tries again some time.
 */
const SAVINGS = { start: 6, most: 24, recording: 2, wholeRun: 0.02 };

function startsClean({ faults }: ResolvedLink, terms: SkipTerms): boolean {
  const active = activateFaults(faults, 'channel');
  return active.length === faults.length && new Channel(faults, () => undefined, active).idleUntil(0, terms) > 0;
}

/** Runs jobs as `runJob` does and with the same reports, but skips what a job has in common with earlier ones. */
export class Shortcut {
  /** Of the latest job. */
  skippedShare = 0;
  /** The one used last comes last. */
  private readonly links = new Map<string, CleanLink>();
  /** For each key that was asked for, whether a recording might serve it. */
  private readonly seen = new Map<string, boolean>();
  private readonly fileNumbers = new WeakMap<Uint8Array, number>();
  private fileCount = 0;
  private savings = SAVINGS.start;

  /** `onFailure` hears of an error in the shortcut itself. Unless it throws, the job is then run whole. */
  constructor(
    private readonly onFailure = (error: unknown): void => {
      throw error;
    },
  ) {}

  get bytes(): number {
    return [...this.links.values()].reduce((sum, link) => sum + link.bytes, 0);
  }

  /** `onLife` is called many times a second. */
  async run(job: Job, onLife?: () => void): Promise<Report> {
    const topology = topologyOf(job);
    const isFit =
      !job.artifacts &&
      !usesDevice(topology) &&
      topology.links.every((link) => startsClean(link, skipTermsOf(topology)));
    let report: Report | undefined;
    this.skippedShare = 0;
    try {
      const link = isFit ? this.cleanLinkOf(job, topology, onLife) : undefined;
      report = link?.runCase(topology, onLife);
      if (link && report) this.skippedShare = link.skippedShare;
    } catch (error) {
      this.onFailure(error);
    }
    this.savings = Math.min(SAVINGS.most, this.savings + Math.max(this.skippedShare, SAVINGS.wholeRun));
    return report ?? runPlan(planTopology(topology, job), { onProgress: onLife });
  }

  /** Records the first at once, and any other when it is asked for a second time. */
  private cleanLinkOf(job: Job, topology: Topology, onLife?: () => void): CleanLink | undefined {
    const { links, seen } = this;
    const anyNoise = this.keyOf(job, topology);
    const exact = `${anyNoise} ${setupsOf(topology).map(({ seed }) => seed)}`;
    const keys = isDirectNoise(topology) ? [exact, anyNoise] : [exact];
    const known = keys.find((key) => links.has(key));
    if (known !== undefined) return this.keep(known, links.get(known) as CleanLink);

    const isWorthIt = (seen.size === 0 || keys.some((key) => seen.get(key))) && this.savings >= SAVINGS.recording;
    if (seen.size >= MAX_SEEN) seen.clear();
    for (const key of keys) seen.set(key, seen.get(key) ?? true);
    if (!isWorthIt) return undefined;
    const link = CleanLink.record(topology, job.batchCharacters ?? SHORT_BATCH_CHARACTERS, onLife);
    seen.set(anyNoise, link?.takesOtherNoise ?? false).set(exact, link !== undefined);
    if (!link) return undefined;
    this.savings -= SAVINGS.recording;
    return this.keep(link.takesOtherNoise ? anyNoise : exact, link);
  }

  private keep(key: string, link: CleanLink): CleanLink {
    const { links } = this;
    links.delete(key);
    for (const old of links.keys()) if (this.bytes + link.bytes > MAX_BYTES) links.delete(old);
    links.set(key, link);
    return link;
  }

  /** All that decides the clean link, but for its patterns' seeds. */
  private keyOf({ scenario, files, batchCharacters }: Job, { seed, sideband }: Topology): string {
    const clean = mapFaults(scenario, (fault) => (typeOf(fault) ? [] : fault)) as object;
    const isSidebandRandom = sideband?.cec ?? sideband?.cables.some(({ faults }) => faults.length > 0);
    return JSON.stringify([
      { ...clean, seed: isSidebandRandom ? seed : undefined },
      [...files].map(([name, bytes]) => [name, this.numberOf(bytes)]),
      batchCharacters,
    ]);
  }

  private numberOf(file: Uint8Array): number {
    if (!this.fileNumbers.has(file)) this.fileNumbers.set(file, this.fileCount++);
    return this.fileNumbers.get(file) as number;
  }
}
