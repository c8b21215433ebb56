import { hex } from '@hdmi-lab/phrasing';
import type { SentFrame } from '@hdmi-lab/streams';
import { LANES } from '@hdmi-lab/tmds';
import type { ReceivedFrame } from './frame-collector';

/** A sink that is out of phase, or takes the guard band for pixels, starts a frame a little early. */
export const EARLY_CHARACTERS = 16;

export interface FrameMismatch {
  readonly frame: number;
  readonly sentCrc32: string;
  readonly receivedCrc32: string;
  /** Such as `1920x1080`. */
  readonly sentSize: string;
  readonly receivedSize: string;
  /** In the order sent. */
  readonly firstBadLine: number;
  readonly badLines: number;
  readonly lanes: readonly number[];
}

const isSameSize = (sent: SentFrame, received: ReceivedFrame): boolean =>
  sent.width === received.width && sent.height === received.height;

export function isSameFrame(sent: SentFrame, received: ReceivedFrame): boolean {
  return sent.crc32 === received.crc32 && isSameSize(sent, received);
}

/** Of a frame whose last line may have been cut off on its way. */
export function differsBeforeLastLine(sent: SentFrame, received: ReceivedFrame): boolean {
  return (
    isSameSize(sent, received) &&
    sent.lineHashes.subarray(0, -LANES).some((hash, at) => hash !== received.lineHashes[at])
  );
}

export function describeMismatch(sent: SentFrame, received: ReceivedFrame): FrameMismatch {
  const lanes = new Set<number>();
  const badLines = new Set<number>();
  for (let at = 0; at < Math.max(sent.lineHashes.length, received.lineHashes.length); at++) {
    if (sent.lineHashes[at] === received.lineHashes[at]) continue;
    lanes.add(at % LANES);
    badLines.add(Math.floor(at / LANES));
  }
  return {
    frame: sent.index,
    sentCrc32: hex(sent.crc32, 8),
    receivedCrc32: hex(received.crc32, 8),
    sentSize: `${sent.width}x${sent.height}`,
    receivedSize: `${received.width}x${received.height}`,
    firstBadLine: badLines.values().next().value ?? 0,
    badLines: badLines.size,
    lanes: [...lanes].sort(),
  };
}

/** One source's frames, waiting to be paired by time: a received frame belongs to the last one sent before it. */
export class SentFrames {
  /** Every frame that starts before this has been added. */
  reachedCharacter = 0;
  /** One that has been paired only keeps its place. */
  private readonly waiting: { startCharacter: number; frame?: SentFrame }[] = [];

  /** `onUnpaired` hears of each frame that nothing was received for. */
  constructor(private readonly onUnpaired: (frame: SentFrame) => void) {}

  add(frame: SentFrame): void {
    this.waiting.push({
      startCharacter: frame.startCharacter,
      frame: { ...frame, lineHashes: frame.lineHashes.slice() },
    });
  }

  /** Undefined if nothing was sent by then, or another received frame has claimed it. */
  pair(startCharacter: number): SentFrame | undefined {
    const entry = this.waiting.findLast((sent) => sent.startCharacter - EARLY_CHARACTERS <= startCharacter);
    const frame = entry?.frame;
    if (entry) entry.frame = undefined;
    return frame;
  }

  /** Lets go of the frames that neither those received at `starts` nor any from `laterCharacter` on can pair with. */
  release(starts: readonly number[], laterCharacter: number): void {
    const { waiting } = this;
    const claimFrom = (index: number): number => (waiting[index]?.startCharacter ?? Infinity) - EARLY_CHARACTERS;
    for (let index = 0; index < waiting.length && claimFrom(index + 1) <= laterCharacter; index++) {
      if (starts.some((start) => start >= claimFrom(index) && start < claimFrom(index + 1))) continue;
      const [{ frame }] = waiting.splice(index--, 1);
      if (frame) this.onUnpaired(frame);
    }
  }
}
