/** What the decoder keeps over a video period: indexes into an Int32Array, the first three by lane. */
export const VideoCoding = {
  /** Ones minus zeros received so far. */
  disparity: 0,
  /** Symbols that the standard's encoder would not have sent at that disparity. */
  wrong: 3,
  /** Of those, the ones that it sends at no disparity. */
  invalid: 6,
  /** The largest magnitude of disparity, where it passed the 8 that the standard's encoder stays within. */
  peak: 9,
  /** Set by each call: how far from its start the first wrong symbol lay, or -1. */
  firstWrong: 10,
  length: 11,
} as const;

/** What lane 0 carries beside a packet's header: indexes into an Int32Array, where bit t is of character t. */
export const IslandBits = { hsync: 0, vsync: 1, firstFlags: 2, length: 3 } as const;

/** The marker of three lanes that are all in one state: indexes into an Int32Array. */
export const SharedMarker = {
  /** Control symbols in a row, up to the twelve that raise it. */
  controlRun: 0,
  /** The index at which lock is lost unless it has been high. */
  deadline: 1,
  /** Set to 1 when it rises. */
  hasRisen: 2,
  length: 3,
} as const;

/** What a scrambler keeps from one character of blanking to the next: indexes into an Int32Array. */
export const ScramblerState = {
  /** By lane. Only control characters clear it: guard bands count, and so the pixels do not start from zero. */
  disparity: 0,
  /** Control characters go in pairs, of which one is inverted. This is what to XOR with the second of a pair, or -1. */
  owedInversion: 3,
  length: 4,
} as const;

/** Key bytes, and for each of lanes 0, 1 and 2, where among them those of a call's characters start. */
export interface Keys {
  readonly table: Uint8Array;
  readonly starts: ArrayLike<number>;
}

/** Int32 in a span: byte offset of its pixels, offset of its characters, characters, running disparity. */
export const SPAN_FIELDS = 4;

/**
 * The arithmetic that runs for every character. `fastKernels` needs its bulk arrays in scratch memory, and may spoil
 * the bytes just after those that it was asked to write. Bytes come three to a character, as lanes 2, 1, 0.
 */
export interface Kernels {
  /**
   * TMDS-encodes spans of video. A span's fourth field has half the running disparity of lanes 0, 1 and 2 as signed
   * bytes: before the span on the way in, and after it on the way out. Writes nothing outside the spans.
   */
  encodeVideo(bytes: Uint8Array, words: Uint32Array, spans: Int32Array, spanCount: number): void;
  /**
   * Decodes up to `to` or a control character, keeping `coding` up to date. Returns where it stopped. With
   * `isScrambled`, scrambled control symbols stop it too.
   */
  decodeVideo(
    words: Uint32Array,
    from: number,
    to: number,
    bytes: Uint8Array,
    at: number,
    coding: Int32Array,
    isScrambled?: boolean,
  ): number;
  /** Copies `count` characters, each lane delayed by its bits. Reads back that far and one character more. */
  shiftLanes(
    words: Uint32Array,
    from: number,
    count: number,
    out: Uint32Array,
    at: number,
    delayBits: readonly number[],
  ): void;
  /** Writes a packet's characters `from` up to `to`, character 0 being at `at`. */
  encodePacket(
    packet: Uint8Array,
    from: number,
    to: number,
    syncs: number,
    firstFlags: number,
    words: Uint32Array,
    at: number,
  ): void;
  /** Reads 32 characters into `packet` and `bits`. Says whether all were TERC4; if not, both are spoiled. */
  decodePacket(words: Uint32Array, from: number, packet: Uint8Array, bits: Int32Array): boolean;
  /** Makes characters of three little-endian uint16 each. Says whether all had just ten bits; if not, it spoils them. */
  packSymbols(bytes: Uint8Array, words: Uint32Array): boolean;
  fillWords(words: Uint32Array, from: number, to: number, word: number): void;
  /** The first character unlike the one at `from`, or `to`. */
  findChange(words: Uint32Array, from: number, to: number): number;
  /**
   * The first character that has control symbols on other lanes than the one at `from` has, or `to`. From one that has
   * none it goes in strides, and so may pass over runs of control symbols that are shorter than a stride.
   */
  findControlChange(words: Uint32Array, from: number, to: number, stride: number): number;

  /** The same, with scrambled control symbols counted as control too. */
  findAnyControlChange(words: Uint32Array, from: number, to: number, stride: number): number;

  /**
   * Keeps `marker` up to date over runs of characters that are control on all lanes or on none, as the two searches
   * find them with a stride of twelve. Stops before any other run, and before one that would pass the deadline, which
   * comes `timeout` characters after the marker was last high. Returns where it stopped.
   */
  followMarkers(
    words: Uint32Array,
    from: number,
    to: number,
    isScrambled: boolean,
    timeout: number,
    marker: Int32Array,
  ): number;

  /** Writes the bytes of `count` characters, each XORed with its key, to the same place in `out`, and nothing more. */
  xorKeys(bytes: Uint8Array, out: Uint8Array, at: number, count: number, keys: Keys): void;

  /** The same for `length` bytes, whose keys lie in their own order from `keysAt`. */
  xorBytes(bytes: Uint8Array, out: Uint8Array, at: number, length: number, keys: Uint8Array, keysAt: number): void;

  /**
   * Scrambles blanking in place, keeping `state` up to date, and writes nothing more. A character's symbols say what it
   * is: control by lane 0, a packet's if all are TERC4, and else a guard band's.
   */
  scrambleBlanking(words: Uint32Array, from: number, to: number, state: Int32Array, keys: Keys): void;

  /**
   * Writes the plain forms of scrambled control characters, however each lane is inverted, to the same place in `out`.
   * Returns where it stopped: at one that on some lane is no such symbol, or does not hold the lane's number.
   */
  descrambleControl(words: Uint32Array, from: number, to: number, out: Uint32Array, keys: Keys): number;

  /** The same for a data island. It stops at a character that is not of just one kind: a packet's, or a guard band's. */
  descrambleIsland(words: Uint32Array, from: number, to: number, out: Uint32Array, keys: Keys): number;
  /**
   * Packs pixels, the first being pixel `index` of its group, and returns how many characters it completed. The
   * character after those has the bits left over, and the one at `at` must have those left over from before.
   */
  packDeepColor(
    pixels: Uint8Array,
    from: number,
    count: number,
    depth: number,
    index: number,
    bytes: Uint8Array,
    at: number,
  ): number;
  /**
   * Unpacks characters, the first having `phase`, and returns how many pixels they completed. Unless the phase is 0,
   * the character before `from` is read too.
   */
  unpackDeepColor(
    bytes: Uint8Array,
    from: number,
    count: number,
    depth: number,
    phase: number,
    pixels: Uint8Array,
    at: number,
  ): number;
  /** Noise that depends only on `key` and the position. Each component is masked: lane 0 by its own mask. */
  fillNoise(
    pixels: Uint8Array,
    at: number,
    length: number,
    key: number,
    componentBytes: number,
    mask: number,
    lane0Mask: number,
  ): void;
  /** Writes a hash of each of lanes 0, 1 and 2 of a line. */
  hashLine(
    pixels: Uint8Array,
    from: number,
    length: number,
    componentBytes: number,
    hashes: Uint32Array,
    at: number,
  ): void;
}
