import type { AudioClock, Carriage } from '@hdmi-lab/audio';
import { ratioValue, type Ratio } from '@hdmi-lab/ratios';
import type { Packet } from '@hdmi-lab/packets';
import type { SymbolBatch, SymbolsPerClock } from '@hdmi-lab/streams';
import { MAX_TMDS_CLOCK_HZ } from '@hdmi-lab/tmds';

/** `layout`, `n` and a given `cts` may change as the source runs. */
export interface SourceAudio {
  readonly clock: AudioClock;
  readonly bits: number;
  /** 0 for two channels, 1 for more. */
  readonly layout: 0 | 1;
  readonly n: number;
  /** Measured from the clock when not given. At 0, N and CTS are not sent. */
  readonly cts?: number;
  /** Whether the words come with their V, U, C, P and B bits, so that the source adds none. */
  readonly isFramed?: boolean;
  /** In layout 0. Unless given, a packet takes those that have come when it can be sent. */
  readonly samplesPerPacket?: number;
  readonly carriage?: Carriage;
  /** Whether the channel status says that the stream is not PCM. */
  readonly isCompressed?: boolean;
}

/** `auto` scrambles above 340 MHz. */
export const SCRAMBLING_CHOICES = ['auto', 'on', 'off'] as const;
export type ScramblingChoice = (typeof SCRAMBLING_CHOICES)[number];

export function scramblesAt(clockHz: Ratio, choice: ScramblingChoice = 'auto'): boolean {
  return choice === 'auto' ? ratioValue(clockHz) > MAX_TMDS_CLOCK_HZ : choice === 'on';
}

export interface SourceSettings {
  readonly symbolsPerClock: SymbolsPerClock;
  /** Read at each change of format. */
  readonly scrambling?: ScramblingChoice;
  /** Without it a core sends no data islands. */
  readonly auxiliary: boolean;
  readonly maxIslandPackets: number;
  /** Sent after the GCP in every field. */
  readonly infoFrames: readonly Packet[];
  readonly audio?: SourceAudio;
}

/** The guide's core stops at 9, half of what HDMI allows. */
export const GUIDE_ISLAND_PACKETS = 9;

/** The ways into a transmitter for faults that make it a buggy one. */
export interface SourceDefects {
  /** What to send in place of a packet, which it may change. */
  editPacket?(packet: Packet, character: number): readonly Packet[];
  /** How many control characters to keep before a data island's preamble, in a control period that starts here. */
  idleCharacters?(controlStartCharacter: number): number | undefined;
  /** The lengths of the unscrambled runs to send in the field whose VSYNC starts here. */
  unscrambledRuns?(vsyncCharacter: number): readonly number[] | undefined;
  /** The states to restart from, after the unscrambled run that starts here. */
  scramblerSeeds?(runCharacter: number): readonly number[] | undefined;
  /** Changes a batch in place, as it is before it is scrambled. */
  editPlain?(batch: SymbolBatch): void;
}
