// The part of a transmitter's program that gives it sound, with N and CTS.
import { recommendedN, TICKS_PER_SAMPLE } from '@hdmi-lab/audio';
import { I2S_SLOT_BITS } from '@hdmi-lab/binding';
import type { AudioBinding, ClockRate } from '@hdmi-lab/design';
import { driven, watched } from '@hdmi-lab/harness';
import { ratio } from '@hdmi-lab/ratios';
import { soundPortsOf } from '../audio-format';
import { tmdsHzOf } from '../settings';
import { burstsOf } from '../transmitter/sent-sound';
import { drivenList, type Bench } from './bench';
import { leftJustified } from './fields';

export function addSound(bench: Bench, audio: AudioBinding, seed: number): void {
  const { wiring, settings } = bench.setup;
  const { sampleRateHz, audioFormat } = settings;
  const tmdsHz = tmdsHzOf(settings);
  const n =
    recommendedN(ratio(Math.round(tmdsHz)), sampleRateHz) || Math.round((TICKS_PER_SAMPLE * sampleRateHz) / 1000);
  bench.add('set', driven(bench.bits(audio.n)), n);
  bench.add('set', driven(bench.bits(audio.cts)), Math.round((tmdsHz * n) / (TICKS_PER_SAMPLE * sampleRateHz)));

  const { channels = [], wordsPerSample = 1, framesPerWord = 1 } = soundPortsOf(wiring, audioFormat) ?? {};
  const onPixelClock: ClockRate = { of: 'pixel', times: 1 / ((wiring.video && wiring.video.perClock) || 1) };
  const otherwise: ClockRate = (audio.strobe ?? audio.request) ? onPixelClock : { of: 'audio', times: wordsPerSample };
  const clock = bench.clockOf(audio.clock, otherwise);
  const samplesPerClock = sampleRateHz / bench.hzOf(bench.rateOf(audio.clock) ?? otherwise);
  const share = samplesPerClock * wordsPerSample;
  if (audio.acr) bench.add('pulse', clock, driven(bench.bits(audio.acr)), (samplesPerClock * TICKS_PER_SAMPLE) / n);

  const { periodFrames = 0, pc = 0, pd = 0, payloadWords = 0 } = burstsOf(audioFormat) ?? {};
  const streamBits = audioFormat === 'one-bit' ? (channels.at(0)?.length ?? 0) : 0;
  const sound = [seed, streamBits, framesPerWord, periodFrames, pc, pd, payloadWords];
  if (audio.data) {
    const select = bench.bits(audio.select);
    const isOurs = select[0].signal.direction === 'in';
    const lines = audio.data.flatMap((name) => bench.bits(name)).map((bit) => [bit]);
    const slotBits = bench.rateOf(audio.clock) ? Math.round(0.5 / share) : I2S_SLOT_BITS;
    bench.add('i2s', clock, drivenList(lines), sound, (isOurs ? driven : watched)(select), isOurs ? slotBits : 0);
  } else if (audio.channels) {
    const ports = drivenList(channels.map((bits) => leftJustified(bits, streamBits || 24)));
    bench.add(
      'samples',
      clock,
      ports,
      sound,
      watched(bench.bits(audio.request)),
      driven(bench.bits(audio.strobe)),
      share,
    );
  }
}
