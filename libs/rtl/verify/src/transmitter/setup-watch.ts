// A source reads the EDID, tells the display of its link over SCDC, and only then scrambles. Until it is done, its link
// need not be right, so a run that sees it change starts again, and is judged from the last change.
import { TMDS_CONFIG } from '@hdmi-lab/sideband';
import { needsScrambling, untrueConfigBits } from '@hdmi-lab/sink';
import type { FarEnd } from '../far-end';
import { isScrambled, tmdsHzOf, type Answer, type Settings } from '../settings';

/** A master that has been quiet for this long is taken to be done. */
const DDC_QUIET_PS = 2e9;

/** How the link and the display are set, and from which line's time on. */
interface State {
  readonly isScrambled: boolean;
  readonly config: number;
  readonly fromPs: number;
}

export class SetupWatch {
  answer?: Answer;
  /** Where the latest line began for which the display's TMDS_Config was untrue, so that it stayed dark. */
  darkCharacter = -Infinity;
  private isScrambled = false;
  private isRight = true;
  /** A link that has been right and scrambled has no setup left to excuse a change. */
  private isSetUp = false;
  private first?: State;
  private latest?: State;

  /** The design has until `patiencePs` for it. */
  constructor(
    private readonly farEnd: FarEnd,
    private readonly settings: Settings,
    private readonly patiencePs: number,
    private readonly timePsOf: (character: number) => number,
  ) {}

  tmdsConfigAt(character: number): number {
    return this.farEnd.tmdsConfigAt(this.timePsOf(character));
  }

  /** Whether a run that has its frames by a character should go on, to see if more comes of the setup. */
  isPendingAt(character: number): boolean {
    const nowPs = this.timePsOf(character);
    const { ddcEdgePs, tmdsConfigs = [] } = this.farEnd;
    // The simulation is ahead of the sink, so a write may be known that is yet to come.
    const isBusy = tmdsConfigs.length === 0 ? nowPs < ddcEdgePs + DDC_QUIET_PS : tmdsConfigs[0].timePs > nowPs;
    return this.isOpenAt(nowPs) && (isBusy || !this.isRight);
  }

  onScrambling(isScrambledNow: boolean): void {
    this.isScrambled = isScrambledNow;
  }

  onLine(character: number): void {
    const { settings, isScrambled: scrambles } = this;
    const [nowPs, clockHz] = [this.timePsOf(character), tmdsHzOf(settings)];
    const config = this.tmdsConfigAt(character);
    const isDark = untrueConfigBits(config, scrambles, clockHz) !== 0;
    const mustScramble = settings.scrambling === 'auto' ? needsScrambling(clockHz) : isScrambled(settings);
    if (isDark) this.darkCharacter = character;
    this.isRight = !isDark && (scrambles || !mustScramble);
    if (this.latest?.isScrambled !== scrambles || this.latest.config !== config)
      this.latest = { isScrambled: scrambles, config, fromPs: nowPs };
    const [first, { fromPs }] = [(this.first ??= this.latest), this.latest];
    this.isSetUp ||= this.latest === first && this.isRight && scrambles;
    // One that never comes right is blamed only for how it ends up.
    const isOver = this.isRight || nowPs >= this.patiencePs;
    if (!isOver || this.latest === first || !this.isOpenAt(fromPs)) return;
    // Through a hot plug, a link may run on as it was.
    const wasUntold =
      !this.farEnd.isRepluggedWithin(0, nowPs) && first.isScrambled && (first.config & TMDS_CONFIG.scramble) === 0;
    this.answer ??= {
      question: 'setup',
      setup: { donePs: fromPs, untoldPs: wasUntold ? fromPs - first.fromPs : 0 },
      reason: `Its link is ${scrambles ? 'scrambled' : 'plain'} and TMDS_Config is ${config} from ${(fromPs / 1e9).toFixed(2)} ms on.`,
    };
  }

  private isOpenAt(nowPs: number): boolean {
    return !this.isSetUp && this.settings.open.includes('setup') && nowPs < this.patiencePs;
  }
}
