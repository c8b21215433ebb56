import { regeneratedRateHz, SAMPLE_RATES_HZ, ticksPerSampleOf } from '@hdmi-lab/audio';
import { ratioValue } from '@hdmi-lab/ratios';
import { SampleQueue, type AudioBatch, type AudioSamples, type TimedAcr } from '@hdmi-lab/streams';

export interface RecoveredClock {
  /** The synthesizer's mean rate; null when the TMDS clock rate is unknown. */
  readonly rateHz: number | null;
  /** Against the nearest standard rate. */
  readonly errorPpm: number | null;
  readonly fifo: { readonly samples: number; readonly min: number; readonly max: number };
  /** Samples that the synthesizer found missing, and that arrived to a full FIFO. */
  readonly underruns: number;
  readonly overruns: number;
  readonly firstSlipCharacter: number | null;
  /** The FIFO's level and the rate's error at even steps through the run. */
  readonly history: readonly { character: number; level: number; errorPpm: number | null }[];
}

/** The history is thinned by half whenever it reaches this. */
const MAX_HISTORY_POINTS = 256;

function errorPpmOf(rateHz: number): number | null {
  const errors = SAMPLE_RATES_HZ.map((nominalHz) => Math.round((rateHz / nominalHz - 1) * 1e9) / 1000 + 0);
  return rateHz > 0 ? errors.reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a)) : null;
}

/**
 * The guide's audio clock synthesizer. A phase counter gains N with each character, and every 128 × CTS it reads a
 * sample from the FIFO that the packets fill. Reading starts, and after an underrun restarts, at half full.
 */
export class ClockRecovery {
  private readonly accepted = new SampleQueue();
  private acr?: TimedAcr;
  private clockHz = 0;
  private ticksPerSample = ticksPerSampleOf(undefined);
  private character = 0;
  private phase = 0;
  private level = 0;
  private isReading = false;
  private min = Infinity;
  private max = 0;
  /** Reads that found the FIFO empty. They count only if more samples come: audio may simply have ended. */
  private missing = 0;
  private underruns = 0;
  private overruns = 0;
  private firstSlipCharacter: number | null = null;
  private sumOfN = 0;
  private sumOfCts = 0;
  private history: { character: number; level: number; errorPpm: number | null }[] = [];
  private packets = 0;
  private packetsPerPoint = 1;

  constructor(private readonly fifoSamples: number) {}

  /** Gives the samples that the FIFO had room for, valid until the next call. */
  push({ audio, acr, clockHz, carriage }: AudioBatch): AudioSamples {
    this.ticksPerSample = ticksPerSampleOf(carriage);
    if (this.clockHz !== ratioValue(clockHz)) this.restart(ratioValue(clockHz));
    let next = 0;
    for (let index = 0; index < audio.characters.length; index++) {
      const character = audio.characters[index];
      while (next < acr.length && acr[next].character < character) this.takeAcr(acr[next++]);
      this.readUntil(character);
      if (this.write()) this.accepted.addFrom(audio, index);
    }
    while (next < acr.length) this.takeAcr(acr[next++]);
    return this.accepted.take();
  }

  /** Null if no N and CTS ever came. */
  result(): RecoveredClock | null {
    if (this.sumOfCts === 0) return null;
    const rateHz = regeneratedRateHz(this.clockHz, this.sumOfN, this.sumOfCts);
    const { underruns, overruns, firstSlipCharacter, history } = this;
    const fifo = { samples: this.fifoSamples, min: Math.min(this.min, this.max), max: this.max };
    return {
      rateHz: Math.round(rateHz * 1000) / 1000 || null,
      errorPpm: errorPpmOf(rateHz),
      fifo,
      underruns,
      overruns,
      firstSlipCharacter,
      history,
    };
  }

  private restart(clockHz: number): void {
    this.clockHz = clockHz;
    this.acr = undefined;
    this.isReading = false;
    this.level = this.phase = this.sumOfN = this.sumOfCts = this.missing = 0;
  }

  private takeAcr(acr: TimedAcr): void {
    if (acr.n === 0 || acr.cts === 0) return;
    this.readUntil(acr.character);
    // The first packet after a source's reset can have a short CTS, so it counts only while it is the only one.
    if (this.packets === 1) this.sumOfN = this.sumOfCts = 0;
    this.phase = Math.floor((this.phase * acr.cts) / (this.acr?.cts ?? 1));
    this.acr = acr;
    this.sumOfN += acr.n;
    this.sumOfCts += acr.cts;

    if (this.packets++ % this.packetsPerPoint !== 0) return;
    this.history.push({
      character: acr.character,
      level: this.level,
      errorPpm: errorPpmOf(regeneratedRateHz(this.clockHz, acr.n, acr.cts)),
    });
    if (this.history.length < MAX_HISTORY_POINTS) return;
    this.history = this.history.filter((_, index) => index % 2 === 0);
    this.packetsPerPoint *= 2;
  }

  private readUntil(character: number): void {
    const elapsed = character - this.character;
    this.character = character;
    if (!this.isReading || !this.acr) return;
    const period = this.ticksPerSample * this.acr.cts;
    this.phase += elapsed * this.acr.n;
    const reads = Math.floor(this.phase / period);
    this.phase -= reads * period;
    this.missing += Math.max(0, reads - this.level);
    this.level = Math.max(0, this.level - reads);
  }

  private write(): boolean {
    if (this.isReading) this.min = Math.min(this.min, this.level);
    if (this.missing > 0) {
      this.underruns += this.missing;
      this.missing = 0;
      this.isReading = false;
      this.firstSlipCharacter ??= this.character;
    }
    if (this.level === this.fifoSamples) {
      this.overruns++;
      this.firstSlipCharacter ??= this.character;
      return false;
    }
    this.max = Math.max(this.max, ++this.level);
    this.isReading ||= this.acr !== undefined && 2 * this.level >= this.fifoSamples;
    return true;
  }
}
