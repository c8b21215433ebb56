// Writes the blanking of steady lines for a source, whose only packets are its samples' and null ones.
import { sealPacket } from './bch';
import { encodePacket, packetBytes } from './islands';
import {
  controlAt,
  CTL_IDLE,
  CTL_ISLAND_PREAMBLE,
  CTL_VIDEO_PREAMBLE,
  GUARD_CHARACTERS,
  IDLE_CHARACTERS,
  isHdmi,
  islandGuardAt,
  LEADER_CHARACTERS,
  lineCharacters,
  nextEdge,
  PACKET_CHARACTERS,
  PREAMBLE_CHARACTERS,
  syncsAt,
  VIDEO_GUARD,
  videoFrom,
} from './line-shape';
import { fillSamplePacket, samplesReadyAt } from './sample-packets';
import { fillWords } from './scan';

/** From a packet's start to the next pixel: itself, its guard, a control period, the video guard. */
const PACKET_ROOM_CHARACTERS = PACKET_CHARACTERS + GUARD_CHARACTERS + IDLE_CHARACTERS + LEADER_CHARACTERS;

/** As `PERIOD_CODES` has them. */
const CONTROL_CODE = 0;
const PREAMBLE_CODE = 1;
const VIDEO_GUARD_CODE = 2;
const ISLAND_GUARD_CODE = 3;
const PIXELS_CODE = 4;
const PACKET_CODE = 5;

/** The line under way: its words, its first character, and the offset of the next to write. */
let words: usize = 0;
let lineStart: f64 = 0;
let cursor = 0;
let periods: usize = 0;

function beginPeriod(code: i32): void {
  store<f64>(periods, lineStart + f64(cursor));
  store<f64>(periods, f64(code), 8);
  periods += 16;
}

function writeControl(end: i32, ctl: i32): void {
  beginPeriod(ctl == CTL_IDLE ? CONTROL_CODE : PREAMBLE_CODE);
  while (cursor < end) {
    const edge = nextEdge(cursor, end);
    fillWords(words + 4 * cursor, edge - cursor, controlAt(cursor, ctl));
    cursor = edge;
  }
}

function writeGuard(code: i32): void {
  beginPeriod(code);
  for (const end = cursor + GUARD_CHARACTERS; cursor < end; cursor++)
    store<i32>(words + 4 * cursor, code == VIDEO_GUARD_CODE ? VIDEO_GUARD : islandGuardAt(cursor));
}

function writePacket(isFirst: bool): void {
  const packet = packetBytes();
  for (let at: usize = 0; at < 48; at += 16) v128.store(packet + at, i32x4.splat(0));
  if (samplesReadyAt() <= lineStart + f64(cursor)) {
    fillSamplePacket(packet, lineStart + f64(cursor));
    sealPacket(packet);
  }
  beginPeriod(PACKET_CODE + 256 * i32(load<u8>(packet)));
  const start = cursor;
  while (cursor < start + PACKET_CHARACTERS) {
    const edge = nextEdge(cursor, start + PACKET_CHARACTERS);
    encodePacket(cursor - start, edge - start, syncsAt(cursor), isFirst ? ~1 : ~0, words + 4 * start);
    cursor = edge;
  }
}

/** Every line gets an island at once. Later ones wait for a sample. */
function writeIslands(maxPackets: i32, symbolsPerClock: f64): void {
  for (let due = lineStart; ; due = samplesReadyAt()) {
    const earliest = max(lineStart + f64(cursor + IDLE_CHARACTERS), due);
    const start = symbolsPerClock * ceil(earliest / symbolsPerClock) - lineStart;
    if (start > f64(videoFrom - LEADER_CHARACTERS - PACKET_ROOM_CHARACTERS)) return;
    writeControl(i32(start), CTL_IDLE);
    writeControl(cursor + PREAMBLE_CHARACTERS, CTL_ISLAND_PREAMBLE);
    writeGuard(ISLAND_GUARD_CODE);
    let packets = 0;
    do writePacket(packets++ == 0);
    while (
      packets < maxPackets &&
      cursor + PACKET_ROOM_CHARACTERS <= videoFrom &&
      samplesReadyAt() <= lineStart + f64(cursor)
    );
    writeGuard(ISLAND_GUARD_CODE);
  }
}

/** Gives how many numbers it wrote to `list`. It may spoil each line's first pixels, which are encoded later. */
export function writeLines(to: usize, count: i32, start: f64, maxPackets: i32, symbolsPerClock: i32, list: usize): i32 {
  periods = list;
  for (let line = 0; line < count; line++) {
    words = to + 4 * line * lineCharacters;
    lineStart = start + f64(line * lineCharacters);
    cursor = 0;
    if (isHdmi && maxPackets > 0) writeIslands(maxPackets, f64(symbolsPerClock));
    writeControl(isHdmi ? videoFrom - LEADER_CHARACTERS : videoFrom, CTL_IDLE);
    if (isHdmi) {
      writeControl(cursor + PREAMBLE_CHARACTERS, CTL_VIDEO_PREAMBLE);
      writeGuard(VIDEO_GUARD_CODE);
    }
    beginPeriod(PIXELS_CODE);
  }
  return i32(periods - list) / 8;
}
