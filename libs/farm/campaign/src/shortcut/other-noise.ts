// Each seed has its own noise, but a clean link does the same whatever its pixels are. So a case can use the clean link
// of another seed: it paints its own noise in the stretches that it runs, and for those that it skips, only the frames'
// CRCs have to be put right. The hashes of skipped lines stay the other seed's, alike for the source and the sink.
import { hex } from '@hdmi-lab/phrasing';
import { FrameHasher } from '@hdmi-lab/checker';
import { stageId, type NodeResults, type Stage } from '@hdmi-lab/dataflow';
import type { SourceSetup, Topology } from '@hdmi-lab/scenario';
import { objectsWithin } from '@hdmi-lab/snapshots';
import { framesCrc32Of, type CheckResult } from '@hdmi-lab/stages';
import { LANES } from '@hdmi-lab/tmds';
import type { LinePainter, Pattern } from '@hdmi-lab/patterns';
import { FrameCrcs } from './frame-crcs';

type Canvas = Parameters<Pattern>[0];

/** A source of noise that never stops, wired straight to a sink. */
export function isDirectNoise({ nodes }: Topology): boolean {
  const [{ origin }, sink] = nodes;
  return nodes.length === 2 && origin.isPatternRandom && !origin.segments && sink.type === 'sink';
}

/** A pattern whose seed can be changed during a run. That is no part of the run's state. */
export class Easel {
  private canvas?: Canvas;
  private paint?: LinePainter;

  constructor(readonly setup: SourceSetup) {}

  pattern(canvas: Canvas): LinePainter {
    this.canvas = canvas;
    this.paint = this.setup.pattern(canvas);
    return (pixels, at, frame, y) => this.paint?.(pixels, at, frame, y);
  }

  reseed(seed: number): void {
    if (this.canvas && this.canvas.seed !== seed) this.pattern({ ...this.canvas, seed });
  }
}

/** What the source and the sink of a direct link have made of the frame under way. */
export class Hashers {
  private readonly sent: FrameHasher;
  private readonly received: FrameHasher;

  constructor(stages: ReadonlyMap<string, Stage>, { nodes: [source, sink] }: Topology) {
    const hasherOf = (id: string): FrameHasher =>
      [...objectsWithin(stages.get(id)?.state ?? {})].find((part) => part instanceof FrameHasher) as FrameHasher;
    this.sent = hasherOf(stageId('tpg', source.name));
    this.received = hasherOf(stageId('crc-check', sink.name));
  }

  /** Whether all of the frame that was sent has arrived unharmed. */
  get agree(): boolean {
    const [sent, received] = [this.sent.progress, this.received.progress];
    if (sent.crc.value !== received.crc.value || sent.crc.bytes !== received.crc.bytes) return false;
    return received.lineHashes.subarray(0, LANES * received.lines).every((hash, at) => hash === sent.lineHashes[at]);
  }

  /** With no damage in them, the recorded ones do as well, so these need not be carried. */
  get unharmedLedgers(): object[] {
    const [sent, received] = [this.sent.progress, this.received.progress];
    return this.agree ? [sent.crc, sent.lineHashes, received.crc, received.lineHashes] : [];
  }

  /** In a damaged frame: a line that has arrived, and whose end has not. */
  get openLine(): number | undefined {
    const { lines } = this.received.progress;
    return !this.agree && lines < this.sent.progress.lines ? lines : undefined;
  }

  /**
   * Both have skipped the same pixels, so both CRCs are off by the same bits. Of the line that was open before, only
   * the source has hashed the case's own pixels.
   */
  afterSkip(sentCrc: number, openLine: number | undefined): void {
    const [sent, received] = [this.sent.progress, this.received.progress];
    received.crc.value = (received.crc.value ^ sent.crc.value ^ sentCrc) >>> 0;
    sent.crc.value = sentCrc;
    if (openLine === undefined) return;
    const at = LANES * openLine;
    received.lineHashes.set(sent.lineHashes.subarray(at, at + LANES), at);
  }
}

/** Gives the frames that were skipped to their end their own CRCs. Undefined if one of those is not simply a match. */
export function withOwnCrcs(results: NodeResults, sink: string, crcs: FrameCrcs): NodeResults | undefined {
  const id = stageId('crc-check', sink);
  const checker = results.get(id) as CheckResult;
  crcs.reach(Infinity);
  const frames = checker.frames.flatMap((report) => {
    if (report.frame === undefined) return report.status === 'extra' ? report : [];
    const crc32 = hex(crcs.frames[report.frame], 8);
    if (report.sentCrc32 === crc32) return report;
    return report.status === 'match' ? { ...report, crc32, sentCrc32: crc32 } : [];
  });
  if (frames.length < checker.frameCount) return undefined;
  return new Map(results).set(id, { ...checker, frames, framesCrc32: framesCrc32Of(frames) });
}
