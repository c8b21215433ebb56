// Frames a queue of samples by IEC 60958, and fills audio sample packets from it.

const SLOTS = 8;
const BLOCK_FRAMES = 192;
const STATUS_BYTES = BLOCK_FRAMES / 8;
const SAMPLE_PACKET = 2;
const LAYOUT_BIT = 1 << 4;
/** The bits of an audio word. */
const PCM = 0xffffff;
const V = 1 << 24;
const C = 1 << 26;
const P = 1 << 27;
const B = 1 << 28;
const FLAT = 1 << 29;
const PRESENT = 1 << 30;

let characters: usize = 0;
let words: usize = 0;
let status: usize = 0;
let waiting = 0;
let taken = 0;
let firstFrame = 0;
let fillCharacters: f64 = 0;
/** In layout 0, the most in a packet. It is 0 for layout 1. */
let samplesPerPacket = 0;
let validity = 0;

export function setSamples(
  times: usize,
  samples: usize,
  count: i32,
  blocks: usize,
  frameInBlock: i32,
  fill: f64,
  perPacket: i32,
  isCompressed: bool,
): void {
  characters = times;
  words = samples;
  waiting = count;
  status = blocks;
  firstFrame = frameInBlock;
  fillCharacters = fill;
  samplesPerPacket = perPacket;
  validity = isCompressed ? V : 0;
  taken = 0;
}

export function samplesTaken(): i32 {
  return taken;
}

function nextAt(): f64 {
  return taken < waiting ? load<f64>(characters + 8 * taken) : Infinity;
}

export function samplesReadyAt(): f64 {
  return nextAt() + fillCharacters;
}

function subframe(input: i32, slot: i32, frame: i32): i32 {
  const bit = (i32(load<u8>(status + STATUS_BYTES * slot + (frame >> 3))) >> (frame & 7)) & 1;
  const word = (input & FLAT ? FLAT : input & PCM) | validity | (bit * C) | (frame == 0 ? B : 0);
  return word | ((popcnt(word & (B - 1)) & 1) * P);
}

function writePair(packet: usize, k: i32, slot: i32): void {
  const at = words + 4 * (taken * SLOTS + slot);
  if (((load<i32>(at) | load<i32>(at, 4)) & PRESENT) == 0) return;
  const frame = (firstFrame + taken) % BLOCK_FRAMES;
  const first = subframe(load<i32>(at), slot, frame);
  const second = subframe(load<i32>(at, 4), slot + 1, frame);
  const bits = ((first >> 24) & 15) | ((second >> 20) & 0xf0);
  store<i64>(packet + 8 * k, i64(first & PCM) | (i64(second & PCM) << 24) | (i64(bits) << 48), 4);
  const flags = ((first | second) & B ? 16 : 0) | ((first | second) & FLAT ? 1 : 0);
  store<i32>(packet, load<i32>(packet) | ((0x100 | (flags << 16)) << k));
}

/** Takes a packet of zeros, for the slot that starts at `character`. */
export function fillSamplePacket(packet: usize, character: f64): void {
  store<i32>(packet, SAMPLE_PACKET | (samplesPerPacket == 0 ? LAYOUT_BIT << 8 : 0));
  if (samplesPerPacket == 0) {
    for (let k = 0; k < 4; k++) writePair(packet, k, 2 * k);
    taken++;
  }
  for (let k = 0; k < samplesPerPacket && nextAt() <= character; k++, taken++) writePair(packet, k, 0);
}
