import { AUDIO_PRESENT, AUDIO_SLOTS } from '@hdmi-lab/audio';
import { hex } from '@hdmi-lab/phrasing';
import type { AudioSamples } from '@hdmi-lab/streams';
import { crc32 } from './crc32';

const SAMPLE_BYTES = 3;
/** Almost two minutes of 48 kHz stereo. */
const MAX_KEPT_BYTES = 32 << 20;
/** The CRC is called once for this many bytes, and not for each batch's few. */
const BUFFER_BYTES = 4096;

export interface ReceivedAudio {
  /** Of the last sample. */
  readonly channels: number;
  readonly samplesPerChannel: number;
  /** Of the interleaved, left-justified 24-bit little-endian samples. */
  readonly pcm24Crc32: string;
}

/** Sums up received audio, and keeps its start for saving. */
export class AudioRecorder {
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private buffered = 0;
  private crc = 0;
  private samples = 0;
  private channels = 0;
  /** The samples before the first change in the number of channels. */
  private readonly kept: Uint8Array[] = [];
  private keptBytes = 0;
  private keptChannels = 0;

  constructor(private keeps: boolean) {}

  add({ characters, words }: AudioSamples): void {
    const { buffer } = this;
    for (let index = 0; index < characters.length; index++) {
      if (this.buffered > BUFFER_BYTES - SAMPLE_BYTES * AUDIO_SLOTS) this.flush();
      let at = this.buffered;
      for (let slot = index * AUDIO_SLOTS; slot < (index + 1) * AUDIO_SLOTS; slot++) {
        if ((words[slot] & AUDIO_PRESENT) === 0) continue;
        for (let byte = 0; byte < SAMPLE_BYTES; byte++) buffer[at++] = words[slot] >> (8 * byte);
      }
      this.channels = (at - this.buffered) / SAMPLE_BYTES;
      this.keptChannels ||= this.channels;
      if (this.keeps && this.channels !== this.keptChannels) {
        this.kept.push(buffer.slice(0, this.buffered));
        this.keeps = false;
      }
      this.buffered = at;
    }
    this.samples += characters.length;
  }

  /** Null if there was no audio. */
  finish(): ReceivedAudio | null {
    this.flush();
    return this.samples === 0
      ? null
      : { channels: this.channels, samplesPerChannel: this.samples, pcm24Crc32: hex(this.crc, 8) };
  }

  /** After `finish`. */
  recording(): { channels: number; pcm24: Buffer } {
    return { channels: this.keptChannels, pcm24: Buffer.concat(this.kept) };
  }

  private flush(): void {
    const bytes = this.buffer.subarray(0, this.buffered);
    this.crc = crc32(bytes, this.crc);
    this.buffered = 0;
    if (!this.keeps) return;
    this.kept.push(bytes.slice());
    this.keptBytes += bytes.length;
    this.keeps = this.keptBytes < MAX_KEPT_BYTES;
  }
}
