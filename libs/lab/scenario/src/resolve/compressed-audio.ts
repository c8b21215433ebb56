import { BURST_CODES, readCodedFile, readSpdifFile, streamOfBursts, type CodedStream } from '@hdmi-lab/bitstreams';
import { HBR_FRAMES_PER_PACKET, SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import type { AudioSection } from '../schema/audio';
import { decodeFile, refuse, type NodeContext } from './context';

export const CODED_FILE = /\.(ac3|ec3|eac3|dts|spdif)$/i;
const HBR_RATE_HZ = 768_000;

/** With no file: bursts of AC-3 at 192 kb/s, or of MAT, whose payloads only count up. */
const STAND_INS = {
  compressed: { pc: BURST_CODES.ac3, bytes: 768, frameRateHz: 48_000 },
  hbr: { pc: BURST_CODES.mat, bytes: 61_424, frameRateHz: HBR_RATE_HZ },
};

function streamOf({ pattern, format }: AudioSection, context: NodeContext): CodedStream {
  const keys = ['audio', 'pattern'];
  if (CODED_FILE.test(pattern))
    return decodeFile(context, keys, pattern, /spdif$/i.test(pattern) ? readSpdifFile : readCodedFile);
  if (!/^(tone|counter)$/i.test(pattern))
    refuse(context, keys, 'Compressed audio comes from an .ac3, .eac3, .dts or .spdif file, or from `counter`');
  const { pc, bytes, frameRateHz } = STAND_INS[format === 'hbr' ? 'hbr' : 'compressed'];
  return streamOfBursts(
    (index) => ({ pc, payload: new Uint8Array(bytes).map((_, at) => index + at) }),
    Infinity,
    frameRateHz,
  );
}

/** The stream, and the rate that N and CTS describe for it. */
export function resolveCompressed(
  audio: AudioSection,
  context: NodeContext,
): { stream: CodedStream; isHbr: boolean; sampleRateHz: number } {
  const { pattern, format, sampleRate } = audio;
  if (format === 'pcm' || format === 'one-bit')
    refuse(context, ['audio', 'format'], `${pattern} is compressed. Allowed: compressed, hbr`);
  if ((audio.channels ?? 2) !== 2 || audio.allocation)
    refuse(
      context,
      ['audio', audio.allocation ? 'allocation' : 'channels'],
      'A compressed stream states its own channels, so leave this out',
    );
  const stream = streamOf(audio, context);
  const isHbr = stream.frameRateHz === HBR_RATE_HZ;
  if (format === 'hbr' && !isHbr)
    refuse(
      context,
      ['audio', 'format'],
      `${pattern} takes ${stream.frameRateHz} frames a second, and HBR carries ${HBR_RATE_HZ}`,
    );

  const ownHz = stream.frameRateHz / (isHbr ? HBR_FRAMES_PER_PACKET : 1);
  const statesRate = isHbr || (CODED_FILE.test(pattern) && !/spdif$/i.test(pattern));
  if (statesRate && (sampleRate ?? ownHz) !== ownHz)
    refuse(context, ['audio', 'sampleRate'], `This stream is not resampled. Allowed: ${ownHz}`);
  const sampleRateHz = sampleRate ?? ownHz;
  if (!SAMPLE_RATES_HZ.some((rateHz) => rateHz === sampleRateHz))
    refuse(
      context,
      ['audio', 'pattern'],
      `${pattern} takes ${sampleRateHz} frames a second, which HDMI does not carry`,
    );
  return { stream: isHbr ? stream : { ...stream, frameRateHz: sampleRateHz }, isHbr, sampleRateHz };
}
