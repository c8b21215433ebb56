// What a sink can tell about the stream as it decodes it. The analyzer's rules are built on these events, and none of
// them depends on how the stream was cut into batches, except that a run of equal symbol errors may come in parts.
import type { LineCounts, LineShape } from '@hdmi-lab/kernels';
import type { Packet } from '@hdmi-lab/packets';
import type { AudioSamples, FormatChange } from '@hdmi-lab/streams';
import type { Field, Gap, LineTiming } from './raster-tracker';

export const PERIOD_KINDS = ['control', 'preamble', 'guard', 'video', 'island', 'unlocked'] as const;
export type PeriodKind = (typeof PERIOD_KINDS)[number];

export type LockLoss = 'no-marker' | 'markers-disagree' | 'fifo-overflow' | 'in-lock-low' | 'clock-change';

export interface LockEvent {
  readonly character: number;
  /** A bit for each lane that has found its word boundary: the guide's `locked`. */
  readonly lanes: number;
  /** Whether the lanes are deskewed too, and so decoded. */
  readonly aligned: boolean;
  readonly cause?: LockLoss;
}

/** A stretch of a control period over which CTL3..0 keep one value. */
export interface CtlRun {
  readonly start: number;
  readonly length: number;
  readonly ctl: number;
  /** The data period that follows it at once, if one does. */
  readonly before?: 'video' | 'island';
  /** Whether its start went unseen. */
  readonly isCut: boolean;
}

export interface ControlPeriod {
  readonly start: number;
  readonly length: number;
  readonly before: 'video' | 'island';
  readonly isCut: boolean;
}

export interface Guard {
  readonly start: number;
  readonly of: 'video' | 'island-leading' | 'island-trailing';
  readonly isMissing: boolean;
  /** A bit for each lane with a wrong symbol. */
  readonly wrongLanes: number;
}

export interface VideoPeriod {
  readonly start: number;
  /** Without the guard band. */
  readonly length: number;
  /** Whether the sink is in HDMI mode, and whether this period had a preamble. */
  readonly isHdmi: boolean;
  readonly hasPreamble: boolean;
  /** Laid out as `VideoCoding`, and valid only during the call. */
  readonly coding: Int32Array;
  readonly firstWrongCharacter: number;
}

export interface Island {
  readonly start: number;
  readonly packets: number;
  /** Characters of a packet that was cut short. */
  readonly leftoverCharacters: number;
  readonly hasPreamble: boolean;
}

export interface ReceivedPacket {
  /** Of its first character. */
  readonly start: number;
  /** Valid only during the call. */
  readonly packet: Packet;
  readonly indexInIsland: number;
  /** Bit t is lane 0's bit 3 at character t; a damaged symbol counts as right. */
  readonly firstFlags: number;
  /** As `damagedBlocks` gives them: on arrival, and after any correction. */
  readonly damagedOnArrival: number;
  readonly damaged: number;
}

export interface SymbolError {
  readonly character: number;
  readonly lane: number;
  readonly symbol: number;
  readonly period: 'control' | 'island';
  readonly count: number;
}

/** The plain control characters that a scrambled link restarts its keys by. */
export interface UnscrambledRun {
  readonly start: number;
  readonly length: number;
  /** Whether its start may have gone unseen. */
  readonly isCut: boolean;
  /** A bit for each lane that was scrambled while the others were not. */
  readonly unevenLanes: number;
  /** Each lane's state just after it, where enough control characters followed to tell. */
  readonly seeds?: readonly number[];
}

/**
 * Lines that break no rule of the wire, each with the timing of the line before them, which was reported in full. They
 * have no VSYNC, and each runs from the end of one video period to the end of the next.
 */
export interface SteadyLines extends LineCounts {
  readonly start: number;
  readonly shape: LineShape;
  readonly timing: LineTiming;
  /** Of the last line's first pixel. */
  readonly lastVideoStart: number;
}

/** The events for which `onSteadyLines` stands. Packets and their samples are still reported, ahead of it. */
export const LINE_EVENTS = ['onPeriodStart', 'onCtl', 'onControl', 'onGuard', 'onVideo', 'onIsland', 'onGap'] as const;

export interface SinkObserver {
  /**
   * In place of the `LINE_EVENTS` of many lines, or `ignored` if those would leave the observer as it is. A sink gives
   * every event singly if one of its observers takes such events and lacks this.
   */
  readonly onSteadyLines?: ((lines: SteadyLines) => void) | 'ignored';
  /** The character before which steady lines cannot make the observer report anything. */
  steadyUntil?(): number;
  /** The first link's words, before they are decoded. Valid only during the call. */
  onAligned?(words: Uint32Array, start: number): void;
  onLock?(event: LockEvent): void;
  /** The link has turned out to be scrambled from a character on, or to be so no longer. */
  onScrambling?(character: number, isScrambled: boolean): void;
  onUnscrambledRun?(run: UnscrambledRun): void;
  /** The keys changed with no unscrambled run, or a whole control period fits no keys at all. */
  onKeyFault?(character: number, kind: 'jump' | 'no-fit'): void;
  /** HDCP's signal has said that the link is encrypted from here on, or a field has come without it. */
  onEncryption?(character: number, isEncrypted: boolean): void;
  /** In place of `onPacket`, for a packet that cannot be read because the link is encrypted. */
  onEncryptedPacket?(start: number): void;
  onPeriodStart?(kind: PeriodKind, character: number): void;
  onCtl?(run: CtlRun): void;
  onControl?(period: ControlPeriod): void;
  onGuard?(guard: Guard): void;
  onVideo?(period: VideoPeriod): void;
  onIsland?(island: Island): void;
  onSymbolError?(error: SymbolError): void;
  onPacket?(packet: ReceivedPacket): void;
  /** Samples `from` to `to` came in the packet just reported. They are as received, before any mute. */
  onAudio?(samples: AudioSamples, from: number, to: number): void;
  onFormat?(format: FormatChange): void;
  /** A GCP's packing phase disagreed with the one that the sink had been counting. */
  onPhaseSlip?(character: number, counted: number, stated: number): void;
  /** The blanking between two lines has ended. */
  onGap?(gap: Gap): void;
  /** A field's first pixel is next. */
  onFieldStart?(character: number, vsyncCharacter: number | undefined): void;
  onField?(field: Field): void;
}
