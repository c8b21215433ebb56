import { AUDIO_PRESENT, AUDIO_SLOTS, ONE_BIT_OVERSAMPLING, ONE_BIT_WORD_BITS } from '@hdmi-lab/audio';
import { BurstReader, burstTypeOf, packBurst, type Burst } from '@hdmi-lab/bitstreams';
import { hex } from '@hdmi-lab/phrasing';
import type { AudioBatch } from '@hdmi-lab/streams';
import { crc32 } from './crc32';
import { encodeDsdiff } from './dsdiff';

const MAX_KEPT_BYTES = 32 << 20;
/** Formats whose payloads, end to end, are a file. The others are saved with their bursts around them. */
const EXTENSIONS: Readonly<Record<string, string>> = { 'ac-3': 'ac3', 'e-ac-3': 'eac3', dts: 'dts' };

/** Received sound that is not PCM. */
export interface ReceivedBitstream {
  /** As an EDID names it, such as `ac-3` or `one-bit`. The first that came. */
  readonly format: string;
  readonly hbr: boolean;
  /** Whole IEC 61937 bursts. */
  readonly bursts: number;
  /** Of their payloads, or of one-bit audio as a byte of each channel in turn. */
  readonly bytes: number;
  readonly crc32: string;
}

/** Sums up compressed or one-bit audio, and keeps its start for saving. */
export class BitstreamRecorder {
  private format?: string;
  private hbr = false;
  private counts = { bursts: 0, bytes: 0, crc: 0 };
  private readonly kept: Uint8Array[] = [];
  private readonly reader = new BurstReader({ onBurst: (burst) => this.takeBurst(burst) });
  /** Of one-bit audio. Two words of a channel are seven bytes, so every other sample waits for the next. */
  private channels = 0;
  private waiting?: number[];

  constructor(private readonly keeps: boolean) {}

  get summary(): ReceivedBitstream | undefined {
    const { format, hbr, counts } = this;
    return format === undefined
      ? undefined
      : { format, hbr, bursts: counts.bursts, bytes: counts.bytes, crc32: hex(counts.crc, 8) };
  }

  add({ audio: { words }, carriage }: AudioBatch): void {
    this.hbr ||= carriage === 'hbr';
    for (let at = 0; at < words.length; at += AUDIO_SLOTS) {
      if (carriage !== 'one-bit') this.reader.take(words[at], words[at + 1]);
      else this.takeOneBit([...words.subarray(at, at + AUDIO_SLOTS)].filter((word) => word & AUDIO_PRESENT));
    }
  }

  /** Needs a `summary`. `sampleRateHz` is what N and CTS describe. */
  file(sampleRateHz: number): { extension: string; bytes: Uint8Array } {
    const bytes = Buffer.concat(this.kept);
    if (this.format !== 'one-bit') return { extension: EXTENSIONS[this.format ?? ''] ?? 'spdif', bytes };
    return { extension: 'dff', bytes: encodeDsdiff(this.channels, ONE_BIT_OVERSAMPLING * sampleRateHz, bytes) };
  }

  private takeBurst(burst: Burst): void {
    const name = burstTypeOf(burst.pc)?.name as string;
    if ((this.format ??= name) !== name) return;
    this.counts.bursts++;
    this.take(burst.payload, name in EXTENSIONS ? burst.payload : new Uint8Array(packBurst(burst).buffer));
  }

  private takeOneBit(words: number[]): void {
    const { waiting } = this;
    if ((this.format ??= 'one-bit') !== 'one-bit' || (this.channels ||= words.length) !== words.length) return;
    this.waiting = waiting ? undefined : words;
    if (!waiting) return;
    const bytes = new Uint8Array((2 * ONE_BIT_WORD_BITS * words.length) / 8);
    words.forEach((second, channel) => {
      const first = waiting[channel];
      const shared = ((first & 15) << 4) | ((second >> 24) & 15);
      [first >> 20, first >> 12, first >> 4, shared, second >> 16, second >> 8, second].forEach(
        (byte, index) => (bytes[index * words.length + channel] = byte),
      );
    });
    this.take(bytes, bytes);
  }

  private take(sound: Uint8Array, saved: Uint8Array): void {
    const { counts } = this;
    counts.crc = crc32(sound, counts.crc);
    if (this.keeps && counts.bytes < MAX_KEPT_BYTES) this.kept.push(saved);
    counts.bytes += sound.length;
  }
}
