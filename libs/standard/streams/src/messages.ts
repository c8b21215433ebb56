// All that passes between stages. Time is counted in TMDS characters, as a double: exact up to 2^53.
// A message's arrays are borrowed: they are valid during the call that delivers it, and must not be changed.
import type { Carriage } from '@hdmi-lab/audio';
import type { Ratio } from '@hdmi-lab/ratios';
import type { Packet } from '@hdmi-lab/packets';
import type { ColorDepth, PixelEncoding } from '@hdmi-lab/video';

export type LinkMode = 'hdmi' | 'dvi';

/** The wire, which is all that a sink knows. */
export interface SymbolBatch {
  readonly kind: 'symbols';
  readonly startCharacter: number;
  /** Zero when unknown, as in a capture without time. */
  readonly clockHz: Ratio;
  /** Ten bits a lane, lane0 | lane1 << 10 | lane2 << 20. Dual-link DVI has a second array, for lanes 3 to 5. */
  readonly links: readonly Uint32Array[];
  /** A bit for each lane whose transceiver has no lock (`in_lock` low) throughout this batch. */
  readonly lostLanes: number;
  /** `PERIOD_FIELDS` numbers for each period that starts here. The last channel before a sink leaves them out. */
  readonly periods: Float64Array;
}

/** How to read the media batches that follow. */
export interface FormatChange {
  readonly kind: 'format';
  readonly startCharacter: number;
  readonly clockHz: Ratio;
  readonly mode: LinkMode;
  readonly dualLink: boolean;
  /** Bits a component as packed on the link, so always 8 for 4:2:2. */
  readonly packingDepth: ColorDepth;
  /** The packing phase of `startCharacter`. */
  readonly packingPhase: number;
  readonly encoding: PixelEncoding;
}

/** Audio samples, each with the character at which it was taken or received. */
export interface AudioSamples {
  readonly characters: Float64Array;
  /** `AUDIO_SLOTS` audio words for each sample. */
  readonly words: Uint32Array;
}

export interface TimedPacket {
  readonly character: number;
  readonly packet: Packet;
}

/** A complete frame that came out of a sink, without its pixels. */
export interface FrameSummary extends Pick<SentFrame, 'startCharacter' | 'width' | 'height' | 'crc32' | 'lineHashes'> {
  /** Where it became known to be complete. */
  readonly closedCharacter: number;
  readonly isInterlaced: boolean;
  readonly isMuted: boolean;
}

export interface VideoSummary {
  /** Those completed since the last batch. */
  readonly frames: readonly FrameSummary[];
  /** The start of the frame under way, if there is one. */
  readonly openCharacter?: number;
}

/** What goes into a source and comes out of a sink. */
export interface MediaBatch {
  readonly kind: 'media';
  /** Everything before this character has now been delivered. */
  readonly endCharacter: number;
  /** `RUN_FIELDS` numbers for each run of pixel clocks with equal flags: start character, pixels, flags. */
  readonly runs: Float64Array;
  /** The pixels of the runs that have `RUN_DE`: lanes 2, 1, 0, as bytes or, in deep color, left-justified uint16. */
  readonly pixels: Uint8Array;
  readonly audio: AudioSamples;
  readonly packets: readonly TimedPacket[];
  /**
   * In place of the video, for a checker in another process. There are then no runs, and any pixels are one line of the
   * next frame to be listed, which is to be saved as a picture.
   */
  readonly summary?: VideoSummary;
}

export interface TimedAcr {
  readonly character: number;
  readonly n: number;
  readonly cts: number;
}

/** Received audio, on its way through clock recovery to the checker. */
export interface AudioBatch {
  readonly kind: 'audio';
  readonly endCharacter: number;
  readonly clockHz: Ratio;
  readonly audio: AudioSamples;
  readonly acr: readonly TimedAcr[];
  /** The packets that these samples came in. */
  readonly carriage?: Carriage;
}

/** What a sink should show for one frame. */
export interface SentFrame {
  readonly index: number;
  /** Of the first pixel. */
  readonly startCharacter: number;
  /** Just past the last pixel. */
  readonly endCharacter: number;
  readonly width: number;
  readonly height: number;
  readonly crc32: number;
  /** For each line, a hash of each of lanes 0, 1 and 2. */
  readonly lineHashes: Uint32Array;
}

/** What was sent, on its way around the link to the checker. */
export interface SentBatch {
  readonly kind: 'sent';
  /** Every frame and sample that starts before this character has now been delivered. */
  readonly endCharacter: number;
  readonly frames: readonly SentFrame[];
  readonly audio: AudioSamples;
}

export type Message = SymbolBatch | FormatChange | MediaBatch | AudioBatch | SentBatch;

/** Keeps the largest message, a dual-link batch, under the 1 MiB that a NATS server takes by default. */
export const MAX_BATCH_CHARACTERS = 120_000;
/** Each batch has a cost in every stage, and cuts a steady line. This is 48 lines of 1080p. */
export const DEFAULT_BATCH_CHARACTERS = 108_000;
/** For a stage that is slow or far away, and for a run that is entered and left between batches. */
export const SHORT_BATCH_CHARACTERS = 36_000;
