// The audio and speaker allocation data blocks: CTA-861, 7.5.2 and 7.5.3.
import { LabError } from '@hdmi-lab/errors';
import { fromFlags, piecesOf, toFlags } from './bytes';
import type { AudioDescriptor, Warn } from './edid';

// prettier-ignore
const AUDIO_FORMATS = [
  'reserved', 'lpcm', 'ac-3', 'mpeg-1', 'mp3', 'mpeg-2', 'aac-lc', 'dts',
  'atrac', 'one-bit', 'e-ac-3', 'dts-hd', 'mat', 'dst', 'wma-pro', 'extended',
];
const SAMPLE_RATES = [32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const SAMPLE_BITS = [16, 20, 24];
// prettier-ignore
const SPEAKERS = [
  'FL/FR', 'LFE', 'FC', 'RL/RR', 'RC', 'FLC/FRC', 'RLC/RRC', 'FLW/FRW',
  'TpFL/TpFR', 'TpC', 'TpFC', 'LS/RS', 'LFE2', 'TpBC', 'SiL/SiR', 'TpSiL/TpSiR',
  'TpBL/TpBR', 'BtFC', 'BtFL/BtFR', 'TpLS/TpRS',
];

export const AUDIO_DESCRIPTOR_BYTES = 3;

/** What every sink with the basic audio flag takes. */
export const BASIC_AUDIO = lpcm(2, 48_000, 16);

/** L-PCM at every rate and size up to those given. */
export function lpcm(channels: number, maxSampleRate: number, maxBits: number): AudioDescriptor {
  const bits = SAMPLE_BITS.filter((size) => size <= maxBits);
  const sampleRates = SAMPLE_RATES.filter((rate) => rate <= maxSampleRate);
  return { format: 'lpcm', channels, sampleRates, bits, detail: toFlags(bits, SAMPLE_BITS) };
}

export function parseAudioBlock(payload: Uint8Array, warn: Warn): AudioDescriptor[] {
  if (payload.length % AUDIO_DESCRIPTOR_BYTES !== 0) {
    warn('data-block-length', `the audio block's length, ${payload.length}, is not a multiple of 3`);
  }
  return piecesOf(payload, AUDIO_DESCRIPTOR_BYTES).flatMap(([first, rates, detail]) => {
    const format = AUDIO_FORMATS[(first >> 3) & 15];
    if (format === 'reserved') {
      warn('audio-format', 'an audio descriptor has the reserved format 0, and is left out');
      return [];
    }
    const bits = format === 'lpcm' ? fromFlags(detail, SAMPLE_BITS) : [];
    return { format, channels: (first & 7) + 1, sampleRates: fromFlags(rates, SAMPLE_RATES), bits, detail };
  });
}

export function buildAudioDescriptor({ format, channels, sampleRates, bits, detail }: AudioDescriptor): number[] {
  const code = AUDIO_FORMATS.indexOf(format);
  if (code < 1 || channels < 1 || channels > 8) {
    throw new LabError('input', `no audio descriptor describes ${channels} channels of "${format}"`);
  }
  const third = format === 'lpcm' ? toFlags(bits, SAMPLE_BITS) : detail;
  return [(code << 3) | (channels - 1), toFlags(sampleRates, SAMPLE_RATES), third];
}

export function parseSpeakers([low = 0, middle = 0, high = 0]: Uint8Array): string[] {
  return fromFlags(low | (middle << 8) | (high << 16), SPEAKERS);
}

export function buildSpeakers(speakers: readonly string[]): number[] {
  const flags = toFlags(speakers, SPEAKERS);
  return [flags & 0xff, (flags >> 8) & 0xff, flags >> 16];
}
