// Cuts a failure down to the few events that bring it about, and says what those hit.
import type { Report } from '@hdmi-lab/verdict';
import { signatureOf, type Reduction } from '../case-result';
import { faultsOf, framesOf, reduce, shrink } from '../shrink';
import { diagnose } from './cause';
import { describeFaults } from './describe-hit';
import { madeExplicit } from './explicit-events';
import { isPlacedByChance, type WrittenFault } from './hit-listing';

/** For the last step, which tries each fault singly. */
const MAX_SINGLE_TRIES = 16;

/** Runs a scenario with its hits listed. Undefined if the model refuses it. */
export type Trial = (scenario: unknown) => Promise<Report | undefined>;

/** Runs with the same likeness failed in the same way. */
type Likeness = (report: Report) => string | null;

const symptomOf: Likeness = (report) => diagnose(report)?.symptom ?? signatureOf(report);

class Explainer {
  /** Of the last trial that failed in the same way, which is the smallest so far. */
  private scenario: unknown;
  private report: Report;
  private events: number | null = null;
  /** Where the list of hits is too short to name one, any hit will do. */
  private likenessOf: Likeness;

  constructor(
    scenario: unknown,
    private original: Report,
    private readonly trial: Trial,
  ) {
    [this.scenario, this.report] = [scenario, original];
    this.likenessOf = diagnose(original)?.cause.hit === 'many' ? symptomOf : signatureOf;
  }

  async explain(): Promise<Reduction> {
    const uncutFrames = framesOf(this.scenario);
    const isExplicit = await this.makeExplicit(this.likenessOf);
    let reduction = await this.shrink();
    // A shorter run has fewer events, and among so many the suspect may have been the wrong one.
    if (!isExplicit && (await this.makeExplicit(symptomOf))) reduction = await this.shrink();
    if (await this.dropBystanders(uncutFrames)) {
      [this.likenessOf, this.original] = [symptomOf, this.report];
      reduction = await this.shrink();
    }
    // These come last, since a fault that is placed by character no longer moves when frames are cut.
    const hasChance = (faultsOf(this.scenario) as WrittenFault[]).some(isPlacedByChance);
    if (hasChance && (await this.makeExplicit(this.likenessOf, true))) reduction = await this.shrink();
    const { scenario, events, report } = this;
    // With hot-plug events, a run may send more frames than it asks for.
    const frames = (scenario as { events?: unknown[] }).events?.length ? undefined : reduction.frames;
    return { ...reduction, scenario, events, explanation: describeFaults(report, frames) };
  }

  private async adopt(scenario: unknown, likenessOf = this.likenessOf, like = this.original): Promise<boolean> {
    const report = await this.trial(scenario);
    if (!report || likenessOf(report) !== likenessOf(like)) return false;
    [this.scenario, this.report] = [scenario, report];
    return true;
  }

  private async shrink(): Promise<Reduction> {
    const from = this.scenario;
    const reduction = await shrink(from, (smaller) => this.adopt(smaller));
    this.scenario = reduce(from, reduction);
    return reduction;
  }

  private async makeExplicit(likenessOf: Likeness, withUnlisted = false): Promise<boolean> {
    const explicit = madeExplicit(this.scenario, this.report, diagnose(this.report)?.suspect, withUnlisted);
    for (const scenario of explicit?.scenarios ?? []) {
      if (!(await this.adopt(scenario, likenessOf))) continue;
      this.likenessOf = likenessOf;
      this.events = (this.events ?? 0) + (explicit?.events ?? 0);
      return true;
    }
    return false;
  }

  /**
   * A harmless fault stays in if it is the suspect, so here only the receiver's failure must stay the same. It may also
   * have stood in for frames that were cut, so each is tried with those put back too. Says whether any went.
   */
  private async dropBystanders(uncutFrames: number): Promise<boolean> {
    const count = faultsOf(this.scenario).length;
    const like = this.report;
    for (let index = count > MAX_SINGLE_TRIES ? -1 : count - 1; index >= 0; index--) {
      const kept = [...faultsOf(this.scenario).keys()].toSpliced(index, 1);
      for (const frames of new Set([framesOf(this.scenario), uncutFrames]))
        if (await this.adopt(reduce(this.scenario, { kept, frames, framesEarlier: 0 }), symptomOf, like)) break;
    }
    return faultsOf(this.scenario).length < count;
  }
}

/** `report` is of `scenario`, with its hits listed. */
export function explainFailure(scenario: unknown, report: Report, trial: Trial): Promise<Reduction> {
  return new Explainer(scenario, report, trial).explain();
}
