// The part of a harness's program for a design's audio ports.
import { recommendedN, TICKS_PER_SAMPLE } from '@hdmi-lab/audio';
import { I2S_SLOT_BITS } from '@hdmi-lab/binding';
import type { AudioBinding, Bits, ClockRate } from '@hdmi-lab/design';
import { driven, watched, type Field } from '@hdmi-lab/harness';
import { ratio } from '@hdmi-lab/ratios';
import { soundPortsOf, type SoundPorts } from '../audio-format';
import { tmdsHzOf } from '../settings';
import { burstsOf } from '../bursts';
import { drivenList, watchedList, type Bench } from './bench';
import { leftJustified } from './fields';

/** The harness's clock of a design's audio ports, and how many samples of N and CTS's rate pass in each of its periods. */
function audioClockOf(bench: Bench, audio: AudioBinding, wordsPerSample: number): [clock: number, samples: number] {
  const { wiring, settings } = bench.setup;
  const onPixelClock: ClockRate = { of: 'pixel', times: 1 / ((wiring.video && wiring.video.perClock) || 1) };
  const otherwise: ClockRate = (audio.strobe ?? audio.request) ? onPixelClock : { of: 'audio', times: wordsPerSample };
  return [
    bench.clockOf(audio.clock, otherwise),
    settings.sampleRateHz / bench.hzOf(bench.rateOf(audio.clock) ?? otherwise),
  ];
}

/** Drives the `lines` of I2S, and its word select unless the design makes that. `share` is the frames in each clock. */
function addI2s(bench: Bench, audio: AudioBinding, clock: number, share: number, lines: Bits, seed: number): void {
  const select = bench.bits(audio.select);
  const isOurs = select[0].signal.direction === 'in';
  const slotBits = bench.rateOf(audio.clock) ? Math.round(0.5 / share) : I2S_SLOT_BITS;
  const data = drivenList(lines.map((bit) => [bit]));
  bench.add('i2s', clock, data, soundOf(bench, seed), (isOurs ? driven : watched)(select), isOurs ? slotBits : 0);
}

const linesOf = (bench: Bench, { data = [] }: AudioBinding): Bits => data.flatMap((name) => bench.bits(name));

/** As the harness's `Sound` reads it. */
function soundOf({ setup: { wiring, settings } }: Bench, seed: number): number[] {
  const { audioFormat } = settings;
  const { channels, framesPerWord } = soundPortsOf(wiring, audioFormat) as SoundPorts;
  const { periodFrames = 0, pc = 0, pd = 0, payloadWords = 0 } = burstsOf(audioFormat) ?? {};
  return [seed, audioFormat === 'one-bit' ? channels[0].length : 0, framesPerWord, periodFrames, pc, pd, payloadWords];
}

/** A field for each channel: 24 bits with the port's at the top, or the bits of a one-bit stream. */
export function channelFieldsOf({ setup: { wiring, settings } }: Bench): Field[] {
  const { channels = [] } = soundPortsOf(wiring, settings.audioFormat) ?? {};
  return channels.map((bits) => (settings.audioFormat === 'one-bit' ? bits : leftJustified(bits, 24)));
}

/** Gives a transmitter sound, with N and CTS. */
export function addSound(bench: Bench, audio: AudioBinding, seed: number): void {
  const { wiring, settings } = bench.setup;
  const { sampleRateHz, audioFormat } = settings;
  const tmdsHz = tmdsHzOf(settings);
  const n =
    recommendedN(ratio(Math.round(tmdsHz)), sampleRateHz) || Math.round((TICKS_PER_SAMPLE * sampleRateHz) / 1000);
  bench.add('set', driven(bench.bits(audio.n)), n);
  bench.add('set', driven(bench.bits(audio.cts)), Math.round((tmdsHz * n) / (TICKS_PER_SAMPLE * sampleRateHz)));

  const { wordsPerSample = 1 } = soundPortsOf(wiring, audioFormat) ?? {};
  const [clock, samplesPerClock] = audioClockOf(bench, audio, wordsPerSample);
  const share = samplesPerClock * wordsPerSample;
  if (audio.acr) bench.add('pulse', clock, driven(bench.bits(audio.acr)), (samplesPerClock * TICKS_PER_SAMPLE) / n);
  if (audio.data) addI2s(bench, audio, clock, share, linesOf(bench, audio), seed);
  else if (audio.channels) {
    if (settings.isStrobeHeld) bench.add('set', driven(bench.bits(audio.strobe)), 1);
    const request = watched(bench.bits(audio.request));
    const strobe = driven(settings.isStrobeHeld ? [] : bench.bits(audio.strobe));
    bench.add('samples', clock, drivenList(channelFieldsOf(bench)), soundOf(bench, seed), request, strobe, share);
  }
}

/** Records a receiver's sound on its own clock: its channels, or I2S's word select with the data lines above it. */
export function addPlayback(bench: Bench, audio: AudioBinding): void {
  const { wiring, settings } = bench.setup;
  const { wordsPerSample } = soundPortsOf(wiring, settings.audioFormat) as SoundPorts;
  const [clock, samplesPerClock] = audioClockOf(bench, audio, wordsPerSample);
  if (audio.data) addI2s(bench, audio, clock, samplesPerClock * wordsPerSample, [], 0);
  const fields = audio.data
    ? [[...bench.bits(audio.select), ...linesOf(bench, audio)]]
    : [bench.bits(audio.channel), ...channelFieldsOf(bench)];
  bench.add('sound', clock, watched(bench.bits(audio.strobe)), watchedList(fields));
}
