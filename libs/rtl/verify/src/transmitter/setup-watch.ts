// A source reads the EDID, tells the display of its link over SCDC, and only then scrambles. Until it is done, its link
// need not be right, so a run that sees it come right starts again, and is judged from there.
import { needsScrambling, untrueConfigBits } from '@hdmi-lab/sink';
import type { FarEnd } from '../far-end';
import { isScrambled, tmdsHzOf, type Answer, type Settings } from '../settings';

/** A master that has been quiet for this long is taken to be done. */
const DDC_QUIET_PS = 2e9;

export class SetupWatch {
  answer?: Answer;
  /** Where the latest line began for which the display's TMDS_Config was untrue, so that it stayed dark. */
  darkCharacter = -Infinity;
  private isScrambled = false;
  private isRight = true;
  /** Whether a line has been wrong, or has been of another kind than the first. */
  private hasChanged = false;
  private first?: { readonly isScrambled: boolean; readonly timePs: number };

  /** The design has until `patiencePs` for it. */
  constructor(
    private readonly farEnd: FarEnd,
    private readonly settings: Settings,
    private readonly patiencePs: number,
    private readonly timePsOf: (character: number) => number,
  ) {}

  tmdsConfigAt(character: number): number {
    const nowPs = this.timePsOf(character);
    return this.farEnd.tmdsConfigs?.findLast(({ timePs }) => timePs <= nowPs)?.value ?? 0;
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
    const first = (this.first ??= { isScrambled: scrambles, timePs: nowPs });
    if (isDark) this.darkCharacter = character;
    this.isRight = !isDark && (scrambles || !mustScramble);
    this.hasChanged ||= !this.isRight || scrambles !== first.isScrambled;
    if (!this.isRight || !this.hasChanged || !this.isOpenAt(nowPs)) return;
    this.answer ??= {
      question: 'setup',
      setup: { donePs: nowPs, untoldPs: first.isScrambled && scrambles ? nowPs - first.timePs : 0 },
      reason: `Its link is ${scrambles ? 'scrambled' : 'plain'} and TMDS_Config is ${config} from ${(nowPs / 1e9).toFixed(2)} ms on.`,
    };
  }

  private isOpenAt(nowPs: number): boolean {
    return this.settings.open.includes('setup') && nowPs < this.patiencePs;
  }
}
