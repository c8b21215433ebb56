// A simulated receiver as the device of the pipeline's rx stage.
import type { Wiring } from '@hdmi-lab/binding';
import { PIXEL_DE, PIXEL_LOCKED, type Block, type DeviceFailure } from '@hdmi-lab/device-protocol';
import { WORD_UNKNOWN, type Ending, type Simulation, type Statement } from '@hdmi-lab/harness';
import type { UnknownsAs } from '@hdmi-lab/simulators';
import type { ColorDepth } from '@hdmi-lab/video';
import { soundPortsOf } from '../audio-format';
import { FarEnd } from '../far-end';
import { EVENTS, receiverProgram } from '../program/receiver';
import type { Stimulus } from '../request';
import type { Bound, Session } from '../session';
import { linkDepthOf, type Settings } from '../settings';
import { joined } from '../transmitter/link-stream';
import { SampleGatherer } from './sample-gatherer';

/** Small enough that even GHDL answers each long before it is taken to hang. */
const FEED_CHARACTERS = 4096;
/** Five seconds at 48 kHz, and twenty bursts of HBR. */
export const MAX_PLAYED_SAMPLES = 1 << 18;
const START_WITHIN_PS = 100e9;

/**
 * A stage cannot wait, so characters are fed to the design ahead of it, and `exchange` hands out what came of them.
 * Nothing flows back up the link, so that changes no result.
 */
export class DesignDevice {
  ending?: Ending;
  startedPs = 0;
  /** Characters fed before the first that is judged. */
  skipped = 0;
  /** Each as the harness recorded it, with the judged character at which it showed. */
  readonly packets: { readonly character: number; readonly words: Uint32Array }[] = [];
  fields: Uint32Array = new Uint32Array(0);
  /** The first pixel with bits that are neither 0 nor 1, and how many there were. */
  unknown?: { readonly character: number; count: number };
  /** What has not been handed out yet. A sample is its character, and then its slots. */
  outputs: Uint32Array = new Uint32Array(0);
  samples: number[][] = [];
  /** The first of those that it played on a clock of their own since the run's start, as their slots. */
  played: number[][] = [];
  private fed = 0;
  private handed = 0;

  constructor(
    readonly simulation: Simulation,
    readonly farEnd: FarEnd,
    private readonly wiring: Wiring,
    private readonly gatherer: SampleGatherer | undefined,
    readonly packingDepth: ColorDepth,
  ) {}

  get wordsPerPixel(): number {
    return this.packingDepth > 8 ? 2 : 1;
  }

  private get assumedFlags(): number {
    return this.wiring.video && this.wiring.video.locked ? 0 : PIXEL_LOCKED;
  }

  /** What has been fed so far is not judged. Gives the top bytes and the flags of each pixel that came of it. */
  skip(): Uint32Array {
    const { outputs, wordsPerPixel, assumedFlags } = this;
    this.skipped = this.handed = this.fed;
    this.outputs = new Uint32Array(0);
    this.samples = [];
    this.played = [];
    this.packets.length = 0;
    return outputs.filter((_, at) => at % wordsPerPixel === 0).map((word) => word | assumedFlags);
  }

  async feed(words: Uint32Array): Promise<void> {
    for (let at = 0; at < words.length && !this.ending; at += FEED_CHARACTERS) {
      const part = words.subarray(at, at + FEED_CHARACTERS);
      this.simulation.send(joined([Uint32Array.of(part.length), part]));
      this.fed += part.length;
      await this.readAnswer();
    }
  }

  get failure(): DeviceFailure | undefined {
    const { ending } = this;
    return (
      ending && {
        device: 'design',
        kind: ending.kind === 'hang' ? 'hang' : 'crash',
        character: Math.max(0, this.fed - this.skipped),
        detail: ending.reason,
      }
    );
  }

  exchange({ words }: Block): Block | undefined {
    const { wordsPerPixel, assumedFlags } = this;
    const from = this.handed;
    const pixelsBy = (character: number): number => Math.floor((8 * (character - this.skipped)) / this.packingDepth);
    const count = wordsPerPixel * (pixelsBy(from + words.length) - pixelsBy(from));
    if (this.ending && this.outputs.length < count) return undefined;
    // The outputs of the last clock or two have not been sent.
    const missing = Math.max(0, count - this.outputs.length);
    const last = this.outputs.at(-wordsPerPixel) ?? 0;
    const outputs = missing === 0 ? this.outputs : joined([this.outputs, new Uint32Array(missing).fill(last)]);
    this.handed += words.length;
    this.outputs = outputs.subarray(count);
    for (let at = 0; at < count; at += wordsPerPixel)
      if (outputs[at] & PIXEL_DE && (outputs[at] | outputs[at + wordsPerPixel - 1]) & WORD_UNKNOWN)
        (this.unknown ??= { character: from - this.skipped + Math.floor((at / count) * words.length), count: 0 })
          .count++;
    const due = this.samples.splice(0, this.samples.findLastIndex(([character]) => character < this.handed) + 1);
    return {
      words: outputs.subarray(0, count).map((word) => (word & ~WORD_UNKNOWN) | assumedFlags),
      samples: Uint32Array.from(due.flatMap(([character, ...slots]) => [Math.max(0, character - from), ...slots])),
    };
  }

  /** Lets the simulation end by itself, and close its files. */
  async end(): Promise<void> {
    this.simulation.endInput();
    while (!this.ending) await this.readAnswer();
  }

  stop(): void {
    this.simulation.stop();
  }

  private async readAnswer(): Promise<void> {
    for (;;) {
      const message = await this.simulation.next();
      if (message.type === 'ended') return void (this.ending = message);
      const { type, numbers, words } = message;
      this.farEnd.take(message, this.simulation);
      if (type === 'outputs') return void (this.outputs = joined([this.outputs, words]));
      if (type === 'started') this.startedPs = numbers[0];
      if (type === 'alive' && this.startedPs === 0 && numbers[0] > START_WITHIN_PS)
        return void (this.ending = { type: 'ended', kind: 'hang', reason: 'a step of `powerUp` never ended' });
      if (type === 'sound' && this.played.length < MAX_PLAYED_SAMPLES)
        this.played.push(...(this.gatherer?.takeRecording(words) ?? []));
      if (type !== 'event') continue;
      const kind = EVENTS[numbers[0]];
      if (kind === 'audio') this.addSample(numbers[1], words);
      else if (kind === 'packet') this.packets.push({ character: numbers[1] - this.skipped, words });
      else this.fields = words;
    }
  }

  private addSample(character: number, [channel, ...values]: Uint32Array): void {
    for (const slots of this.gatherer?.take(channel, values) ?? []) this.samples.push([character, ...slots]);
  }
}

/** `more` are statements that ask for waveforms. */
export async function openDevice(
  session: Session,
  bound: Bound,
  settings: Settings,
  { audio }: Stimulus,
  unknownsAs: UnknownsAs = 'zeros',
  more?: readonly Statement[],
): Promise<DesignDevice> {
  const program = receiverProgram(session.setupOf(bound, settings), more);
  const simulation = await session.start(bound, program, unknownsAs, more !== undefined);
  const { wiring } = bound;
  const ports = soundPortsOf(wiring, settings.audioFormat);
  const [channels, isOneByOne] = [(audio && Number(audio.channels)) || 2, !!wiring.audio && !!wiring.audio.channel];
  const gatherer = ports && new SampleGatherer(settings.audioFormat, ports, channels, isOneByOne);
  return new DesignDevice(simulation, new FarEnd(session.request, bound), wiring, gatherer, linkDepthOf(settings));
}
