import { counterSignal, oneBitSignal, recordedSignal, toneSignal, type Signal } from '@hdmi-lab/signals';
import { defaultAllocation, recommendedN, SAMPLE_RATES_HZ, slotsOf, TICKS_PER_SAMPLE } from '@hdmi-lab/audio';
import { ratioValue, type Ratio } from '@hdmi-lab/ratios';
import { MAX_ACR_VALUE } from '@hdmi-lab/packets';
import type { SourceAudio } from '@hdmi-lab/source';
import { notAmong } from '../check-shape';
import { decodeWav, type Recording } from '../media-files';
import type { AudioSection, FrameRanges } from '../schema/audio';
import { CODED_FILE, resolveCompressed } from './compressed-audio';
import { decodeFile, refuse, type NodeContext } from './context';

export interface AudioSetup extends SourceAudio {
  readonly allocation: number;
  /** The slot of each channel. */
  readonly slots: readonly number[];
  readonly signal: Signal;
  readonly mute: FrameRanges;
  /** Of a file that is sent once. */
  readonly file?: { readonly name: string; readonly seconds: number };
  /** No sample is taken from here on. */
  readonly endCharacter: number;
}

const SIGNALS = ['tone', 'counter'];

function readRecording({ pattern, sampleRate }: AudioSection, context: NodeContext): Recording | undefined {
  const keys = ['audio', 'pattern'];
  if (SIGNALS.includes(pattern.toLowerCase())) return undefined;
  if (!/\.wav$/i.test(pattern))
    refuse(
      context,
      keys,
      notAmong(pattern, [...SIGNALS, 'FILE.wav', 'FILE.ac3', 'FILE.eac3', 'FILE.dts', 'FILE.spdif']),
    );
  const recording = decodeFile(context, keys, pattern, decodeWav);
  const allowed: readonly number[] = sampleRate ? [sampleRate] : SAMPLE_RATES_HZ;
  if (!allowed.includes(recording.sampleRateHz)) {
    refuse(
      context,
      keys,
      `${pattern} is at ${recording.sampleRateHz} Hz, and is not resampled. Allowed: ${allowed.join(', ')}`,
    );
  }
  return recording;
}

export function audioFormatOf({ format, pattern }: AudioSection): NonNullable<AudioSection['format']> {
  return CODED_FILE.test(pattern) ? 'compressed' : (format ?? 'pcm');
}

/** `span`: the characters over which samples are taken. */
export function resolveAudio(
  audio: AudioSection,
  clockHz: Ratio,
  span: { from: number; to: number },
  maxChannels: number,
  context: NodeContext,
): AudioSetup {
  const format = audioFormatOf(audio);
  if (format !== 'pcm' && audio.bits !== undefined) refuse(context, ['audio', 'bits'], 'Only PCM has a choice of bits');
  const coded = format === 'compressed' || format === 'hbr' ? resolveCompressed(audio, context) : undefined;
  const carriage = coded?.isHbr ? 'hbr' : format === 'one-bit' ? format : undefined;
  const recording = coded ? undefined : readRecording(audio, context);
  const sampleRateHz = (coded ?? recording)?.sampleRateHz ?? audio.sampleRate ?? (format === 'one-bit' ? 44100 : 48000);
  const allocation =
    audio.allocation ?? defaultAllocation(audio.channels ?? Math.max(2, recording?.channels.length ?? 2));
  const slots = slotsOf(allocation);
  if (audio.channels !== undefined && audio.channels !== slots.length) {
    refuse(
      context,
      ['audio', 'allocation'],
      `Allocation ${allocation} has ${slots.length} channels, not ${audio.channels}`,
    );
  }
  if (slots.length > maxChannels)
    refuse(context, ['audio', 'channels'], 'A source without `eightChannels` carries only stereo. Allowed: 2');
  if (recording && recording.channels.length > slots.length)
    context.note(`Only the first ${slots.length} channels of ${audio.pattern} are sent.`);

  const n = audio.n ?? recommendedN(clockHz, sampleRateHz);
  const measuredCts = Math.ceil(
    (ratioValue(clockHz) * n) / (TICKS_PER_SAMPLE * sampleRateHz * (1 + audio.clockOffsetPpm / 1e6)),
  );
  if (measuredCts >= MAX_ACR_VALUE)
    refuse(context, ['audio', 'n'], `N = ${n} needs a CTS of ${measuredCts}; the limit is ${MAX_ACR_VALUE}`);

  const { bits = 24, mute, samplesPerPacket } = audio;
  if (samplesPerPacket && (slots.length > 2 || carriage === 'hbr'))
    refuse(context, ['audio', 'samplesPerPacket'], 'Only stereo packets leave a choice, so leave this out');
  const generated =
    audio.pattern.toLowerCase() === 'counter' ? counterSignal(bits) : toneSignal(audio.toneHz, sampleRateHz);
  const pcm = recording ? recordedSignal(recording.channels) : generated;
  const sound = carriage === 'one-bit' ? oneBitSignal(pcm) : pcm;
  return {
    clock: { clockHz, sampleRateHz, startCharacter: span.from, offsetPpm: audio.clockOffsetPpm, driftPpmPerSecond: 0 },
    bits,
    layout: slots.length > 2 ? 1 : 0,
    n,
    cts: audio.cts === 'measured' ? undefined : audio.cts,
    allocation,
    slots,
    samplesPerPacket,
    carriage,
    isCompressed: coded !== undefined,
    file:
      coded && coded.stream.frames < Infinity
        ? { name: audio.pattern, seconds: coded.stream.frames / coded.stream.frameRateHz }
        : undefined,
    signal: coded ? (frame, side) => coded.stream.word(frame, side) << 8 : sound,
    mute,
    endCharacter: span.to,
  };
}
