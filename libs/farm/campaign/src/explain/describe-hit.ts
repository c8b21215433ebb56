import type { Hit, HitKind } from '@hdmi-lab/impairments';
import { PACKET_TYPES } from '@hdmi-lab/packets';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import type { Report } from '@hdmi-lab/verdict';

export const KIND_NAMES: Readonly<Record<HitKind, string>> = {
  preamble: 'a preamble',
  'guard-band': 'a guard band',
  'packet-header': 'a packet header',
  sample: 'an audio sample',
  'packet-body': 'a packet body',
  pixel: 'a pixel',
  'sync-edge': 'a sync edge',
  control: 'a control character',
  unknown: 'a character of no known period',
};
const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth'];

export function bitsOf({ bits }: Hit): number[] {
  return [...Array(SYMBOL_BITS).keys()].filter((bit) => (bits >> bit) & 1);
}

function lineOf({ frame, line, pixel, isActiveLine }: Hit, frames: number): string {
  if (frame < 0) return 'the lead-in before frame 0';
  if (isActiveLine) return `line ${line} in frame ${frame}`;
  if (frame >= frames) return `the blanking after the last frame`;
  return `the vertical blanking ${pixel < 0 ? 'before' : 'after'} line ${line} in frame ${frame}`;
}

function characterOf(hit: Hit): string {
  const { kind, period, index, packetType, pixel, frame } = hit;
  const nth = `the ${ORDINALS[index] ?? 'last'}`;
  if (period === 'pixels') return frame < 0 ? 'a pixel' : `pixel ${pixel}`;
  if (period === 'video-guard') return `${nth} guard band character`;
  if (period === 'island-guard')
    return `${nth} ${packetType === null ? 'leading' : 'trailing'} guard band character of an island`;
  if (kind === 'preamble' && index < ORDINALS.length) return `${nth} character of a preamble`;
  if (period !== 'packet') return KIND_NAMES[kind];
  const name = Object.entries(PACKET_TYPES).find(([, type]) => type === packetType)?.[0] ?? `type ${packetType}`;
  return `character ${index} of the ${kind === 'packet-header' ? 'header' : 'body'} of a packet (${name})`;
}

function placeOf(hit: Hit, frames: number): string {
  const joint = hit.period === 'pixels' || hit.period === 'video-guard' ? 'of' : 'in';
  return `at character ${hit.character}, which is ${characterOf(hit)} ${joint} ${lineOf(hit, frames)}`;
}

/** A sentence for each fault of a run whose hits were listed. `frames` is how many it sent, if that is known. */
export function describeFaults({ faults, topology }: Report, frames = Infinity): string[] {
  return faults.map(({ type, link, hits, unit, listedHits = [], firstCharacter }) => {
    const on = (topology?.links.length ?? 1) > 1 ? `on ${link}, ` : '';
    const [hit] = listedHits;
    if (!hit)
      return `${on}${type}${firstCharacter === null ? ', which never fires' : ` from character ${firstCharacter}`}`;
    if (hits === 1 && hit.bits !== 0)
      return `${on}flip bit ${bitsOf(hit).join(' and ')} of lane ${hit.lane} ${placeOf(hit, frames)}`;
    return `${on}${type}${hits === 1 ? ` on lane ${hit.lane}` : ` hits ${hits} ${unit}, the first`} ${placeOf(hit, frames)}`;
  });
}
