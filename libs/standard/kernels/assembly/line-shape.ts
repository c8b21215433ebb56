// What steady lines have in common, and the characters that their blanking is made of. Offsets are from a line's start,
// which here is the first character after the video before it.
import { CONTROL, ISLAND_GUARDS } from './blanking-codes';
import { terc4Symbol } from './islands';

export const PREAMBLE_CHARACTERS = 8;
export const GUARD_CHARACTERS = 2;
export const LEADER_CHARACTERS = PREAMBLE_CHARACTERS + GUARD_CHARACTERS;
/** Before the preamble, in the shortest control period. */
export const IDLE_CHARACTERS = 4;
export const PACKET_CHARACTERS = 32;
export const CTL_IDLE = 0b0000;
export const CTL_VIDEO_PREAMBLE = 0b0001;
export const CTL_ISLAND_PREAMBLE = 0b0101;
export const VIDEO_GUARD = 0x2cc | (0x133 << 10) | (0x2cc << 20);

export let hsyncFrom = 0;
export let hsyncTo = 0;
export let videoFrom = 0;
export let lineCharacters = 0;
export let idleSyncs = 0;
export let isHdmi = false;

export function setLineShape(rise: i32, fall: i32, video: i32, total: i32, syncs: i32, hdmi: bool): void {
  hsyncFrom = rise;
  hsyncTo = fall;
  videoFrom = video;
  lineCharacters = total;
  idleSyncs = syncs;
  isHdmi = hdmi;
}

export function syncsAt(offset: i32): i32 {
  return idleSyncs ^ i32(u32(offset - hsyncFrom) < u32(hsyncTo - hsyncFrom));
}

/** Where the syncs next change, or `limit`. */
export function nextEdge(offset: i32, limit: i32): i32 {
  return min(limit, offset < hsyncFrom ? hsyncFrom : offset < hsyncTo ? hsyncTo : limit);
}

export function controlAt(offset: i32, ctl: i32): i32 {
  return (
    i32(load<u16>(2 * syncsAt(offset), CONTROL)) |
    (i32(load<u16>(2 * (ctl & 3), CONTROL)) << 10) |
    (i32(load<u16>(2 * (ctl >> 2), CONTROL)) << 20)
  );
}

export function islandGuardAt(offset: i32): i32 {
  return terc4Symbol(0b1100 | syncsAt(offset)) | ISLAND_GUARDS;
}
