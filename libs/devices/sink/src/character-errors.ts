import { sums } from '@hdmi-lab/ledger';
import { VideoCoding } from '@hdmi-lab/kernels';
import { LANES } from '@hdmi-lab/tmds';
import type { Guard, SinkObserver, SymbolError, VideoPeriod } from './observer';

/**
 * SCDC's character error detection: the errors that show on the wire. A wrong bit that makes another video symbol
 * shows only as a break in the disparity, if at all, and the rest of that line can add no more of those (†).
 */
export class CharacterErrors implements SinkObserver {
  readonly onSteadyLines = 'ignored';
  /** By lane. */
  readonly counts = sums([0, 0, 0]);

  onSymbolError({ lane, count }: SymbolError): void {
    this.counts[lane] += count;
  }

  onGuard({ wrongLanes }: Guard): void {
    for (let lane = 0; wrongLanes >> lane !== 0; lane++) this.counts[lane] += (wrongLanes >> lane) & 1;
  }

  onVideo({ coding, firstWrongCharacter }: VideoPeriod): void {
    for (let lane = 0; lane < LANES && firstWrongCharacter >= 0; lane++)
      this.counts[lane] += Math.max(coding[VideoCoding.invalid + lane], Math.min(1, coding[VideoCoding.wrong + lane]));
  }
}
