// Reads steady lines for a sink. It takes a line only if every character of it is right, so it has nothing to report.
import { isSoundPacket } from './bch';
import { GUARD, isAllTerc4, keyedTerc4 } from './blanking-codes';
import { decodeByte } from './coding';
import { decodeRightVideo, decoderState } from './decode';
import { descrambleControl, descrambleIsland } from './descramble';
import { decodePacket, INVALID, packetBytes, terc4Nibble } from './islands';
import { xorBytes } from './keys';
import {
  controlAt,
  CTL_IDLE,
  CTL_ISLAND_PREAMBLE,
  CTL_VIDEO_PREAMBLE,
  GUARD_CHARACTERS,
  hsyncFrom,
  hsyncTo,
  IDLE_CHARACTERS,
  idleSyncs,
  isHdmi,
  islandGuardAt,
  LEADER_CHARACTERS,
  lineCharacters,
  nextEdge,
  PACKET_CHARACTERS,
  PREAMBLE_CHARACTERS,
  VIDEO_GUARD,
  videoFrom,
} from './line-shape';
import { anyControlLanes } from './markers';
import { findChange } from './scan';

const MAX_ISLAND_PACKETS = 18;
/** As many as the analyzer keeps track of in one blanking. */
const MAX_LINE_ISLANDS = 32;
const EXTENDED_CHARACTERS = 32;
const KEY_PERIOD = 65535;
const NULL_PACKET = 0;
const ACR_PACKET = 1;

/** Int32 in the order of LineCounts, from its second on: for the lines taken, and with the line under way. */
const TAKEN = memory.data(32, 16);
const COUNTS = memory.data(32, 16);
const CONTROL_PERIODS = COUNTS;
const CONTROL_CHARACTERS = COUNTS + 4;
const EXTENDED_PERIODS = COUNTS + 8;
const EXTENDED_END = COUNTS + 12;
const LONGEST_IDLE = COUNTS + 16;
const ISLANDS = COUNTS + 20;
const PACKETS = COUNTS + 24;

/** Each is a packet, and then as int32 its first character and its index in its island. */
const MAX_PACKETS = 256;
const ENTRY_BYTES = 48;
const LIST = memory.data(MAX_PACKETS * ENTRY_BYTES, 16);

/** Of a scrambled link: its keys, where each lane's start among them, and room for one line's plain blanking. */
let table: usize = 0;
let pixelTable: usize = 0;
let place0 = 0;
let place1 = 0;
let place2 = 0;
let blanking: usize = 0;

/** Where the line under way is in the stretch, its words, and its blanking as it is when plain. */
let lineStart = 0;
let wire: usize = 0;
let plain: usize = 0;
/** Of the line's first character. Zero on a plain link. */
let keys0: usize = 0;
let keys1: usize = 0;
let keys2: usize = 0;

export function lineCounts(): usize {
  return TAKEN;
}

export function linePackets(): usize {
  return LIST;
}

function add(field: usize, amount: i32): void {
  store<i32>(field, load<i32>(field) + amount);
}

function descrambleControlAt(offset: i32, count: i32): i32 {
  return descrambleControl(
    wire + 4 * offset,
    plain + 4 * offset,
    count,
    keys0 + offset,
    keys1 + offset,
    keys2 + offset,
  );
}

/** Passes over control characters with the right syncs and these CTL values. Says where it stopped. */
function skipControl(from: i32, limit: i32, ctl: i32): i32 {
  let offset = from;
  while (offset < limit && load<i32>(plain + 4 * offset) == controlAt(offset, ctl))
    offset += findChange(plain + 4 * offset, nextEdge(offset, limit) - offset);
  return offset;
}

/** Takes a whole control period. Gives its end, or 0 if it is not right. */
function takeControl(start: i32): i32 {
  const last = isHdmi ? videoFrom - GUARD_CHARACTERS : videoFrom;
  const limit = keys0 ? start + descrambleControlAt(start, last - start) : last;
  const idleEnd = skipControl(start, limit, CTL_IDLE);
  const end = isHdmi ? idleEnd + PREAMBLE_CHARACTERS : idleEnd;
  if (end > limit || end - start < IDLE_CHARACTERS + PREAMBLE_CHARACTERS) return 0;
  if (isHdmi ? skipControl(idleEnd, end, end == last ? CTL_VIDEO_PREAMBLE : CTL_ISLAND_PREAMBLE) < end : end < last)
    return 0;

  add(CONTROL_PERIODS, 1);
  add(CONTROL_CHARACTERS, end - start);
  store<i32>(LONGEST_IDLE, max(load<i32>(LONGEST_IDLE), idleEnd - start));
  if (end - start < EXTENDED_CHARACTERS) return end;
  add(EXTENDED_PERIODS, 1);
  store<i32>(EXTENDED_END, lineStart + end);
  return end;
}

/** Whether one lane of a scrambled character carries the byte of this guard symbol. */
function fitsGuard(word: i32, lane: i32, keys: usize, symbol: i32): bool {
  return (decodeByte(word >> (10 * lane)) ^ load<u8>(keys)) == decodeByte(symbol);
}

function isIslandGuard(offset: i32): bool {
  const word = load<i32>(wire + 4 * offset);
  if (!keys0) return word == islandGuardAt(offset);
  return (
    fitsGuard(word, 1, keys1 + offset, GUARD) &&
    fitsGuard(word, 2, keys2 + offset, GUARD) &&
    anyControlLanes(word) == 0 &&
    terc4Nibble(word) != INVALID &&
    keyedTerc4(word, load<u8>(keys0 + offset)) == (islandGuardAt(offset) & 0x3ff)
  );
}

/** Of the 32 characters from `offset`, a bit for each that lies before `edge`. */
function bitsBefore(edge: i32, offset: i32): i32 {
  return i32((i64(1) << max(0, min(PACKET_CHARACTERS, edge - offset))) - 1);
}

function takePacket(offset: i32, index: i32, soundType: i32): bool {
  const at = 4 * offset;
  const count = load<i32>(PACKETS);
  if (index == MAX_ISLAND_PACKETS || count == MAX_PACKETS) return false;
  if (keys0 && descrambleIsland(wire + at, plain + at, 32, keys0 + offset, keys1 + offset, keys2 + offset) < 32)
    return false;
  const packet = packetBytes();
  if (!decodePacket(plain + at) || !isSoundPacket(packet)) return false;

  const type = i32(load<u8>(packet));
  const hsync = -(idleSyncs & 1) ^ bitsBefore(hsyncFrom, offset) ^ bitsBefore(hsyncTo, offset);
  const wrongBits =
    (load<i32>(packet, 36) ^ hsync) |
    (load<i32>(packet, 40) ^ -(idleSyncs >> 1)) |
    (load<i32>(packet, 44) ^ (index == 0 ? ~1 : ~0));
  if (wrongBits != 0 || (type != NULL_PACKET && type != ACR_PACKET && type != soundType)) return false;

  const entry = LIST + count * ENTRY_BYTES;
  v128.store(entry, v128.load(packet));
  v128.store(entry, v128.load(packet, 16), 16);
  v128.store(entry, i32x4(load<i32>(packet, 32), lineStart + offset, index, 0), 32);
  store<i32>(PACKETS, count + 1);
  return true;
}

/** Takes a whole data island. Gives its end, or 0 if it is not right. */
function takeIsland(start: i32, soundType: i32): i32 {
  // A scrambled guard band can be TERC4 too, but no packet is that close to a control period.
  let offset = start + GUARD_CHARACTERS;
  if (!isIslandGuard(start) || !isIslandGuard(start + 1)) return 0;
  for (let index = 0; offset + PACKET_CHARACTERS + GUARD_CHARACTERS < videoFrom - LEADER_CHARACTERS; index++) {
    if (!takePacket(offset, index, soundType)) return 0;
    offset += PACKET_CHARACTERS;
    if (isAllTerc4(load<i32>(wire + 4 * (offset + GUARD_CHARACTERS)))) continue;
    add(ISLANDS, 1);
    return isIslandGuard(offset) && isIslandGuard(offset + 1) ? offset + GUARD_CHARACTERS : 0;
  }
  return 0;
}

/** On a scrambled link, the pixels' disparity runs on from the guard band's. */
function takeVideoGuard(offset: i32): bool {
  const word = load<i32>(wire + 4 * offset);
  if (!keys0) return word == VIDEO_GUARD;
  for (let lane = 0; lane < 3; lane++) add(decoderState() + 4 * lane, 2 * popcnt((word >> (10 * lane)) & 0x3ff) - 10);
  return (
    fitsGuard(word, 0, keys0 + offset, VIDEO_GUARD) &&
    fitsGuard(word, 1, keys1 + offset, VIDEO_GUARD >> 10) &&
    fitsGuard(word, 2, keys2 + offset, VIDEO_GUARD >> 20) &&
    anyControlLanes(word) == 0
  );
}

function takeLine(pixels: usize, soundType: i32): bool {
  let offset = takeControl(0);
  for (let islands = 0; offset > 0 && offset < videoFrom - GUARD_CHARACTERS; islands++) {
    offset = islands < MAX_LINE_ISLANDS ? takeIsland(offset, soundType) : 0;
    if (offset > 0) offset = takeControl(offset);
  }
  if (offset == 0 || (isHdmi && offset != videoFrom - GUARD_CHARACTERS)) return false;

  v128.store(decoderState(), i32x4.splat(0));
  for (; offset < videoFrom; offset++) if (!takeVideoGuard(offset)) return false;
  if (!decodeRightVideo(wire + 4 * videoFrom, lineCharacters - videoFrom, pixels, keys0 != 0)) return false;
  // Only a control character shows that the video has ended.
  const next = wire + 4 * lineCharacters;
  if (!keys0) return load<i32>(next) == controlAt(0, CTL_IDLE);
  return descrambleControl(next, plain, 1, keys0 + lineCharacters, keys1 + lineCharacters, keys2 + lineCharacters) == 1;
}

export function setLineKeys(keys: usize, pixelKeys: usize, lane0: i32, lane1: i32, lane2: i32, room: usize): void {
  table = keys;
  pixelTable = pixelKeys;
  place0 = lane0;
  place1 = lane1;
  place2 = lane2;
  blanking = room;
}

export function readLines(words: usize, most: i32, pixels: usize, soundType: i32, isScrambled: bool): i32 {
  const lineBytes = 3 * (lineCharacters - videoFrom);
  v128.store(COUNTS, i32x4.splat(0));
  v128.store(COUNTS, i32x4.splat(0), 16);
  for (let line = 0; line < most; line++, pixels += lineBytes) {
    lineStart = line * lineCharacters;
    wire = words + 4 * lineStart;
    plain = isScrambled ? blanking : wire;
    keys0 = isScrambled ? table + ((place0 + lineStart) % KEY_PERIOD) : 0;
    keys1 = table + ((place1 + lineStart) % KEY_PERIOD);
    keys2 = table + ((place2 + lineStart) % KEY_PERIOD);
    if (!takeLine(pixels, soundType)) return line;
    if (isScrambled) xorBytes(pixels, pixels, lineBytes, pixelTable + 3 * (keys0 - table + videoFrom));
    v128.store(TAKEN, v128.load(COUNTS));
    v128.store(TAKEN, v128.load(COUNTS, 16), 16);
  }
  return most;
}
