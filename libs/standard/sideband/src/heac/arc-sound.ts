// The sound of an audio return channel, from the TV to the amplifier. Only its start is sent, which shows all there is.
import {
  AUDIO_B,
  AUDIO_C,
  AUDIO_P,
  AUDIO_PCM,
  biphaseRuns,
  buildChannelStatus,
  CELLS_PER_FRAME,
  hasOddParity,
  STATUS_BLOCK_FRAMES,
  type ChannelStatus,
} from '@hdmi-lab/audio';
import { toneSignal } from '@hdmi-lab/signals';
import type { Interval } from '../ddc/hot-plug';
import { strike, type ArmedFault, type SidebandFinding } from '../faults';
import { ArcReceiver } from './arc-receiver';

const SAMPLE_RATE_HZ = 48_000;
const SAMPLE_BITS = 24;
const TONE_HZ = 1000;
const MAX_FRAMES = 4 * STATUS_BLOCK_FRAMES;
export const ARC_CELL_US = 1e6 / SAMPLE_RATE_HZ / CELLS_PER_FRAME;

export interface ArcSound {
  /** How many cells each level of the line lasts. */
  readonly runs: readonly number[];
  readonly framesSent: number;
  readonly framesMatched: number;
  readonly channelStatus: ChannelStatus | null;
  readonly findings: readonly SidebandFinding[];
}

function wordOf(frame: number, side: number): number {
  const inBlock = frame % STATUS_BLOCK_FRAMES;
  const status = buildChannelStatus(SAMPLE_RATE_HZ, SAMPLE_BITS, side + 1)[inBlock >> 3] >> (inBlock & 7);
  const word = (toneSignal(TONE_HZ, SAMPLE_RATE_HZ)(frame, side) & AUDIO_PCM) | (status & 1 ? AUDIO_C : 0);
  return word | (hasOddParity(word) ? AUDIO_P : 0) | (inBlock === 0 && side === 0 ? AUDIO_B : 0);
}

export function sendArcSound({ startUs, endUs }: Interval, faults: readonly ArmedFault[]): ArcSound {
  const frameUs = CELLS_PER_FRAME * ARC_CELL_US;
  const framesSent = Math.min(MAX_FRAMES, Math.floor((endUs - startUs) / frameUs));
  const runs: number[] = [];
  const findings: SidebandFinding[] = [];
  let [framesMatched, timeUs, sent] = [0, startUs, [0, 0]];
  const receiver = new ArcReceiver(
    (message) => findings.push({ rule: 'arc.coding', severity: 'error', timeUs, message }),
    (...received) => (framesMatched += Number(received.join() === sent.join())),
  );
  for (let frame = 0; frame < framesSent; frame++, timeUs += frameUs) {
    sent = [wordOf(frame, 0), wordOf(frame, 1)];
    const line = sent.flatMap(biphaseRuns);
    // A lost pulse joins the levels on either side of it.
    for (const { random } of strike(faults, 'arc-glitch', timeUs)) {
      const at = random.integer(0, line.length - 3);
      line.splice(at, 3, line[at] + line[at + 1] + line[at + 2]);
    }
    for (const run of line) receiver.take(run);
    runs.push(...line);
  }
  return { runs, framesSent, framesMatched, channelStatus: receiver.channelStatus, findings };
}
