// What a fault of the wire hit, for one who asks with `listHits`.
import { PACKET_TYPES } from '@hdmi-lab/packets';
import { periodOfCode, type Period } from '@hdmi-lab/streams';
import { LANES } from '@hdmi-lab/tmds';
import type { PeriodRun } from './period-map';
import type { Place, Position, Timeline } from './placement';

/** `unknown`: the transmitter had not yet said which period it was in. */
export const HIT_KINDS = [
  'preamble',
  'guard-band',
  'packet-header',
  'sample',
  'packet-body',
  'pixel',
  'sync-edge',
  'control',
  'unknown',
] as const;
export type HitKind = (typeof HIT_KINDS)[number];

export interface Hit extends Omit<Place, 'isSyncEdge'> {
  readonly character: number;
  readonly lane: number | null;
  /** Those of the symbol that were flipped; 0 for a fault that does something else. */
  readonly bits: number;
  readonly kind: HitKind;
  readonly period: Period | null;
  /** Its place in that period or packet, from 0. */
  readonly index: number;
  /** HB0 of its packet, or of the one that its guard band follows. */
  readonly packetType: number | null;
  /** Places a fault on this very character. */
  readonly at: Position;
}

const { audioSample, oneBitAudio, dst, hbr } = PACKET_TYPES;
const SAMPLE_PACKETS: readonly number[] = [audioSample, oneBitAudio, dst, hbr];
const MAX_PIXEL = 65535;

function kindOf(code: number, lane: number | undefined, isSyncEdge: () => boolean): HitKind {
  if (code < 0) return 'unknown';
  const period = periodOfCode(code);
  if (period === 'pixels') return 'pixel';
  if (period === 'video-guard' || period === 'island-guard') return 'guard-band';
  if (period === 'packet')
    return !lane ? 'packet-header' : SAMPLE_PACKETS.includes(code >> 8) ? 'sample' : 'packet-body';
  return !lane && isSyncEdge() ? 'sync-edge' : period;
}

export class HitLog {
  readonly hits: Hit[] = [];
  readonly counts: Partial<Record<HitKind, number>> = {};

  constructor(
    private readonly limit: number,
    private readonly timeline: Timeline,
  ) {}

  add(character: number, lane: number | undefined, bits: number, { code, start, previousCode }: PeriodRun): void {
    const { timeline } = this;
    const kind = kindOf(code, lane, () => timeline.placeOf(character).isSyncEdge);
    if (bits !== 0) this.counts[kind] = (this.counts[kind] ?? 0) + 1;
    if (this.hits.length === this.limit) return;
    const { frame, line, pixel, isActiveLine } = timeline.placeOf(character);
    const period = code < 0 ? null : periodOfCode(code);
    const packetCode = period === 'island-guard' ? previousCode : code;
    // In deep color, one character of each group is no pixel's first.
    const isExact =
      frame >= 0 && Math.abs(pixel) <= MAX_PIXEL && timeline.characterAt({ frame, line, pixel }) === character;
    this.hits.push({
      character,
      lane: lane ?? null,
      bits,
      kind,
      period,
      index: character - start,
      packetType: periodOfCode(packetCode) === 'packet' ? packetCode >> 8 : null,
      frame,
      line,
      // The second link of two carries the odd pixels.
      pixel: pixel + Number((lane ?? 0) >= LANES),
      isActiveLine,
      at: isExact ? { frame, line, pixel } : { character },
    });
  }
}
