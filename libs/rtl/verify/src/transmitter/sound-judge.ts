// Holds the samples on the wire, and N and CTS, against the sound and the clocks that went in.
import {
  AUDIO_FLAT,
  AUDIO_PCM,
  AUDIO_PRESENT,
  AUDIO_SLOTS,
  ONE_BIT_WORD_BITS,
  pcmMaskOf,
  regeneratedRateHz,
  soundMaskOf,
} from '@hdmi-lab/audio';
import { hex, plural } from '@hdmi-lab/phrasing';
import { question } from '@hdmi-lab/binding';
import { formatHz, type AudioBinding } from '@hdmi-lab/design';
import type { AudioSamples } from '@hdmi-lab/streams';
import { linkWordsPerSample, type SoundPorts } from '../audio-format';
import { burstsOf } from '../bursts';
import type { LoopLog } from '../loop-log';
import type { Settings } from '../settings';
import { outward } from './pixel-search';
import { sentSoundOf, type SentSound } from './sent-sound';

/** Those among which two must fit before a sequence is taken to be found. Between two bursts, four tell nothing. */
const SIGNATURE_SAMPLES = 6;
/** After so many that fit nowhere, it is looked for only once in as many. */
const SEARCHES = 16;
/** How far a sequence is looked for again after it breaks. */
const REACH_SAMPLES = 64;
/** More may wait in a FIFO only if the design is losing sound. It is 3 ms at 48 kHz. */
const MAX_BACKLOG_SAMPLES = 144;
const ACR_TOLERANCE = { counts: 2, share: 20e-6 };

interface Received {
  readonly character: number;
  /** For each slot, or -1 where it is not present. */
  readonly values: readonly number[];
}

/** A mistake that changes every sample in the same way. */
interface Distortion {
  readonly words: string;
  apply(sampleAt: (channel: number, later: number) => number, channel: number, bits: number): number;
}

const NONE: Distortion = { words: '', apply: (at, channel) => at(channel, 0) };
const SWAPPED: Distortion = { words: 'left and right are swapped', apply: (at, channel) => at(channel ^ 1, 0) };
const OF_CHANNELS: readonly Distortion[] = [
  NONE,
  SWAPPED,
  { words: 'both channels carry the left one', apply: (at, channel) => at(channel & ~1, 0) },
  { words: 'both channels carry the right one', apply: (at, channel) => at(channel | 1, 0) },
  { words: 'the right channel is one sample behind the left', apply: (at, channel) => at(channel, -(channel & 1)) },
  { words: 'the right channel is one sample ahead of the left', apply: (at, channel) => at(channel, channel & 1) },
];
const OF_ONE_BIT_WORDS: readonly Distortion[] = [
  {
    words: 'the earliest of the 28 bits is the lowest, and not the highest',
    apply: (at, channel) => reversed(at(channel, 0), ONE_BIT_WORD_BITS),
  },
];
const OF_BURSTS: readonly Distortion[] = [
  {
    words: 'the two bytes of each word are swapped',
    apply: (at, channel) => ((at(channel, 0) << 8) & 0xff0000) | ((at(channel, 0) >> 8) & 0xff00),
  },
];
const OF_SAMPLES: readonly Distortion[] = [
  { words: 'the sign bit is inverted, as in offset binary', apply: (at, channel) => at(channel, 0) ^ 0x800000 },
  {
    words: 'the samples are in the low bits of the 24, and not in the top ones',
    apply: (at, channel, bits) => at(channel, 0) >> (24 - bits),
  },
  {
    words: 'the samples are shifted one bit down',
    apply: (at, channel, bits) => (at(channel, 0) >> 1) & pcmMaskOf(bits),
  },
  { words: 'the samples are shifted one bit up', apply: (at, channel) => (at(channel, 0) << 1) & AUDIO_PCM },
];

function reversed(word: number, bits: number): number {
  let result = 0;
  for (let bit = 0; bit < bits; bit++) result = (result << 1) | ((word >> bit) & 1);
  return result;
}

export class SoundJudge {
  readonly isOneBit: boolean;
  private readonly sent: SentSound;
  private readonly distortions: readonly Distortion[];
  private readonly mask: number;
  private readonly wordRateHz: number;
  private found?: { readonly distortion: Distortion; readonly cut: number };
  private waiting: Received[] = [];
  private next = 0;
  private received = 0;
  private misses = 0;
  private wasEncrypted = false;
  private readonly acr = { count: 0, character: 0, sum: 0, n: 0, cts: 0 };

  /** `secondsBy` gives for how long sound had gone in by a character. */
  constructor(
    ports: SoundPorts,
    private readonly audio: AudioBinding,
    private readonly settings: Settings,
    seed: number,
    private readonly log: LoopLog,
    private readonly secondsBy: (character: number) => number,
    private readonly isOrderStated: boolean,
  ) {
    const { audioFormat, sampleRateHz } = settings;
    const isOneBit = (this.isOneBit = audioFormat === 'one-bit');
    this.sent = sentSoundOf(audioFormat, ports, seed);
    this.distortions = [
      ...OF_CHANNELS,
      ...(isOneBit ? OF_ONE_BIT_WORDS : OF_SAMPLES),
      ...(burstsOf(audioFormat) ? OF_BURSTS : []),
    ];
    this.mask = soundMaskOf(isOneBit ? 'one-bit' : undefined);
    this.wordRateHz = sampleRateHz * linkWordsPerSample(audioFormat);
  }

  /** Unless the design asks for them. */
  private sentBy(character: number): number {
    return Math.floor(this.secondsBy(character) * this.wordRateHz);
  }

  /** A design with no clock, strobe or request for its sound takes it whenever it likes. */
  private get isUntimed(): boolean {
    return !(this.audio.clock ?? this.audio.strobe ?? this.audio.request);
  }

  add({ characters, words }: AudioSamples, from: number, to: number): void {
    for (let index = from; index < to; index++) {
      const slots = [...words.subarray(index * AUDIO_SLOTS, index * AUDIO_SLOTS + this.sent.slots)];
      const values = slots.map((word) => (word & AUDIO_PRESENT ? (word & AUDIO_FLAT ? 0 : word & this.mask) : -1));
      this.waiting.push({ character: characters[index], values });
      if (!this.found && this.waiting.length === SIGNATURE_SAMPLES) this.find();
      if (this.found) this.waiting.splice(0).forEach((sample) => this.judge(sample));
    }
  }

  /** Sound that is encrypted cannot be followed, and has to be found again afterward. */
  onEncryption(): void {
    [this.wasEncrypted, this.found, this.waiting] = [true, undefined, []];
  }

  addAcr(character: number, n: number, cts: number): void {
    const { acr } = this;
    Object.assign(acr, { count: acr.count + 1, character: acr.character || character, sum: acr.sum + cts / n, n, cts });
  }

  finish(character: number, tmdsHz: number): void {
    const { log, acr, audio } = this;
    const { sampleRateHz } = this.settings;
    if (this.wasEncrypted) return log.skip('loop.audio', 'the link is encrypted');
    const [before, sent] = [this.sentBy(0), this.sentBy(character)];
    const isOurRate = !audio.request && !this.isUntimed;
    log.check('loop.audio', this.received);
    const backlog = this.found ? sent - this.next : 0;
    if (!this.found && !log.has('loop.audio'))
      log.raise('loop.audio', character, () => ({
        measured: `no sound came out of the link while ${plural(sent - before, 'sample')} went in`,
        expected: 'them all, or `audio: false` in a binding',
      }));
    else if (isOurRate && backlog > MAX_BACKLOG_SAMPLES * Math.max(1, this.wordRateHz / 48000))
      log.raise(
        'loop.audio',
        character,
        () => ({ measured: `the last ${backlog} samples never came out`, expected: 'each soon after it went in' }),
        backlog,
      );

    if (acr.count === 0 || !isOurRate) return;
    log.check('loop.acr', acr.count);
    const rateHz = regeneratedRateHz(tmdsHz, acr.count, acr.sum);
    if (Math.abs(rateHz / sampleRateHz - 1) <= ACR_TOLERANCE.counts / acr.cts + ACR_TOLERANCE.share) return;
    log.raise(
      'loop.acr',
      acr.character,
      () => ({
        measured: `N ${acr.n} and CTS ${acr.cts} give ${formatHz(rateHz)} at a TMDS clock of ${formatHz(tmdsHz)}`,
        expected: `the ${formatHz(sampleRateHz)} at which samples go in, and so a CTS of ${Math.round(regeneratedRateHz(tmdsHz, acr.n, sampleRateHz))}`,
      }),
      acr.count,
    );
  }

  private expected(index: number, slot: number, { distortion, cut }: NonNullable<SoundJudge['found']>): number {
    return distortion.apply((channel, later) => this.sent.wordAt(index + later, channel, cut), slot, cut);
  }

  private fits(
    { values }: Received,
    index: number,
    found: NonNullable<SoundJudge['found']>,
    slots = values.length,
  ): boolean {
    return values.every((value, slot) => slot >= slots || value === this.expected(index, slot, found));
  }

  /** The sequence may be broken from the start, so two of the first samples are enough. */
  private find(): void {
    const { waiting, log, sent } = this;
    const latest = this.sentBy(waiting[0].character) + REACH_SAMPLES;
    const earliest = this.audio.request ? 0 : Math.max(0, latest - 16 * MAX_BACKLOG_SAMPLES);
    const isWorthIt = this.misses < SEARCHES || this.misses % SEARCHES === 0;
    for (const distortion of isWorthIt ? this.distortions : [])
      for (const found of sent.cuts.map((cut) => ({ distortion, cut })))
        for (let index = earliest; index <= (this.audio.request ? 8 * latest : latest); index++) {
          if (!this.fits(waiting[0], index, found, 2)) continue;
          const isNear = (sample: Received): boolean =>
            waiting.some((_, later) => sent.isNoise(index + later) && this.fits(sample, index + later, found, 2));
          if (!waiting.slice(1).some(isNear)) continue;
          [this.found, this.next] = [found, index];
          return distortion === NONE ? undefined : this.blame(distortion, waiting[0].character);
        }
    this.misses++;
    const [{ character, values }] = waiting.splice(0, 1);
    this.received++;
    log.raise('loop.audio', character, () => ({
      measured: `${show(values)}, which never went in`,
      expected: 'the samples that did',
    }));
  }

  private blame(distortion: Distortion, character: number): void {
    const [port] = this.audio.channels ?? [];
    if (distortion === SWAPPED && !this.isOrderStated && /:\d+\]$/.test(port ?? ''))
      throw question(
        `the channels come out swapped if ${port} is the left one. Which is left?`,
        this.audio.channels ?? [],
        'List them, left first, as `audio.channels` in a binding: --bind FILE.',
      );
    this.log.raise('loop.audio', character, () => ({
      measured: distortion.words,
      expected: 'each sample unchanged, in its own channel',
    }));
  }

  private judge(sample: Received): void {
    const found = this.found as NonNullable<SoundJudge['found']>;
    this.received++;
    const due = this.next++;
    if (this.fits(sample, due, found)) return;
    const step =
      [...outward(-REACH_SAMPLES, REACH_SAMPLES)].find((later) => this.fits(sample, due + later, found)) ?? Infinity;
    if (step <= REACH_SAMPLES) this.next += step;
    if (this.isUntimed && Math.abs(step) === 1) return;
    const wanted = show(sample.values.map((_, slot) => this.expected(due, slot, found)));
    const measured =
      step > REACH_SAMPLES
        ? `${show(sample.values)} for sample ${due}`
        : step > 0
          ? `${plural(step, 'sample')} lost at sample ${due}`
          : `sample ${due + step} comes again`;
    this.log.raise('loop.audio', sample.character, () => ({
      measured,
      expected: step > REACH_SAMPLES ? wanted : 'each sample once, in order',
    }));
  }
}

const show = (values: readonly number[]): string =>
  values.map((value) => (value < 0 ? 'nothing' : hex(value, 6))).join(' ');
