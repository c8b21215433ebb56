// Makes a failing scenario smaller, for as long as it fails in the same way.
import { checkShape, SCENARIO } from '@hdmi-lab/scenario';
import { namesDesign } from '@hdmi-lab/verify';
import type { Reduction } from './case-result';

/** Enough to find a few faults among the most that a link can have. What has been gained by then is kept. */
const MAX_RUNS = 400;
/** Each length up to this is tried, since a fault placed at random moves with the length. Then they double. */
const EVERY_LENGTH_FRAMES = 8;
/** What a design is given unless its scenario says otherwise. */
const DESIGN_FRAMES = 2;

interface Fault {
  readonly at?: { readonly frame?: number };
}
interface Faulty {
  readonly faults?: readonly Fault[] | null;
}
interface Written extends Faulty {
  readonly links?: readonly Faulty[] | null;
}

export function faultsOf(scenario: unknown): Fault[] {
  const written = scenario as Written;
  return (written.links ?? [written]).flatMap(({ faults }) => faults ?? []);
}

export function framesOf(scenario: unknown): number {
  return namesDesign(scenario) ? Number(scenario.frames ?? DESIGN_FRAMES) : checkShape(SCENARIO, scenario).frames;
}

export function reduce(scenario: unknown, { kept, frames, framesEarlier }: Reduction): unknown {
  const written = scenario as Written;
  let index = 0;
  const moved = (fault: Fault): Fault =>
    fault.at?.frame === undefined ? fault : { ...fault, at: { ...fault.at, frame: fault.at.frame - framesEarlier } };
  const thinned = (link: Faulty): Faulty =>
    link.faults ? { ...link, faults: link.faults.filter(() => kept.includes(index++)).map(moved) } : link;
  return { ...(written.links ? { ...written, links: written.links.map(thinned) } : thinned(written)), frames };
}

/** Unless it runs out of runs, no single fault of what it keeps can go. */
export async function shrink(
  scenario: unknown,
  stillFails: (smaller: unknown) => Promise<boolean>,
): Promise<Reduction> {
  const faults = faultsOf(scenario);
  let best: Reduction = { kept: [...faults.keys()], frames: framesOf(scenario), framesEarlier: 0 };
  const tried = new Set<string>();

  async function adopt(change: Partial<Reduction>): Promise<boolean> {
    const candidate = { ...best, ...change };
    if (tried.size >= MAX_RUNS || tried.has(JSON.stringify(candidate))) return false;
    tried.add(JSON.stringify(candidate));
    if (!(await stillFails(reduce(scenario, candidate)))) return false;
    best = candidate;
    return true;
  }

  async function dropFaults(): Promise<void> {
    for (let size = best.kept.length; size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
      for (let start = 0; start < best.kept.length;)
        if (!(await adopt({ kept: best.kept.toSpliced(start, size) }))) start += size;
    }
  }

  async function dropLeadingFrames(): Promise<void> {
    const first = Math.min(...best.kept.flatMap((index) => faults[index].at?.frame ?? [])) - best.framesEarlier;
    // A failure may need a good frame or two before it.
    for (const by of [first, first - 1, first - 2]) {
      if (by <= 0 || by >= best.frames) continue;
      if (await adopt({ framesEarlier: best.framesEarlier + by, frames: best.frames - by })) return;
    }
  }

  async function dropTrailingFrames(): Promise<void> {
    // A fault goes with its frame. Left in, it would hit the blanking that ends the run, which it never did in the case.
    const cutTo = (frames: number): Promise<boolean> =>
      adopt({
        frames,
        kept: best.kept.filter((index) => (faults[index].at?.frame ?? 0) - best.framesEarlier < frames),
      });
    let tooFew = 0;
    for (let frames = 1; frames < best.frames; frames = frames < EVERY_LENGTH_FRAMES ? frames + 1 : 2 * frames)
      if (!(await cutTo(frames))) tooFew = frames;
    while (best.frames - tooFew > 1) {
      const frames = Math.floor((tooFew + best.frames) / 2);
      if (!(await cutTo(frames))) tooFew = frames;
    }
  }

  for (let before; before !== best;) {
    before = best;
    await dropFaults();
    await dropLeadingFrames();
    await dropTrailingFrames();
  }
  return best;
}
