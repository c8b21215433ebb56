// Watches the start of a run for what the design's names did not tell. An answer ends the run, which starts again.
import { announcedMode, announcedStereo } from '@hdmi-lab/analyzer';
import { plural } from '@hdmi-lab/phrasing';
import { ratioValue } from '@hdmi-lab/ratios';
import { kindOf, type Wiring } from '@hdmi-lab/binding';
import { formatHz } from '@hdmi-lab/design';
import { lineKey } from '@hdmi-lab/harness';
import { isForumVsif, isInfoFrame, type Packet } from '@hdmi-lab/packets';
import { RUN_HSYNC, RUN_VSYNC, type AudioSamples, type FormatChange } from '@hdmi-lab/streams';
import { MAX_TMDS_CLOCK_HZ } from '@hdmi-lab/tmds';
import { hTotalOf, pixelsPerClockOf, type Timing, type VideoMode } from '@hdmi-lab/video';
import { likeliestModes } from '../likeliest-modes';
import {
  isGivenMode,
  isNear,
  isRateOurs,
  pixelHzOf,
  tmdsHzOf,
  type Answer,
  type Question,
  type Settings,
} from '../settings';
import type { LinkStream } from './link-stream';
import { modelOf, type Placement } from './picture-judge';
import { outward, type Line } from './pixel-search';
import { SoundProbe } from './sound-probe';

/** A longer latency is looked for only once a whole frame has come. */
const LATENCY_SEARCH = { clocks: 32, lines: 2300, frames: 2 };

/** An active line, with the blanking before it. */
export interface SeenLine {
  readonly line: Line;
  /** From the start of the line before. */
  readonly totalPixels: number;
  /** The syncs' levels during the pixels, and those that changed in the blanking, as the flags of a run. */
  readonly levels: number;
  readonly changed: number;
}

export class Probe {
  answer?: Answer;
  private lines = 0;
  private format?: FormatChange;
  private seen?: Pick<Timing, 'hActive'> & { readonly hTotal: number };
  private readonly sound: SoundProbe;
  private readonly infoFrames = { latest: new Map<number, Packet>(), forumVsif: undefined as Packet | undefined };

  constructor(
    private readonly wiring: Wiring,
    private readonly settings: Settings,
    private readonly seed: number,
  ) {
    this.sound = new SoundProbe(wiring, settings);
  }

  private asks(question: Question): boolean {
    return !this.answer && this.settings.open.includes(question);
  }

  /** `characterHz` is the link's rate as sampled. */
  onRate(characterHz: number, { plls }: LinkStream): void {
    const { settings } = this;
    const tmdsHz = tmdsHzOf(settings);
    const boardHz = settings.boardPerTmds * tmdsHz;
    const statedHz = plls.find(({ givenHz, statedHz }) => statedHz > 0 && isNear(givenHz, boardHz, 1e-6))?.statedHz;
    if (this.asks('serialRatio') && isNear(2 * characterHz, tmdsHz, 1e-6))
      this.answer = {
        question: 'serialRatio',
        serialRatio: 10,
        reason: 'The serializer sends one bit in each clock, so its clock is ten times the TMDS clock.',
      };
    else if (this.asks('board') && statedHz)
      this.answer = {
        question: 'board',
        boardHz: statedHz,
        reason: `The board's clock runs at ${formatHz(statedHz)}, as its PLL's parameters say.`,
      };
    else if (this.asks('board') && !isNear(characterHz, tmdsHz, 1e-9))
      this.answer = {
        question: 'board',
        boardPerTmds: boardHz / characterHz,
        reason: "Nothing states the rate of the board's clock, so it is set to suit the raster.",
      };
  }

  onFormat(format: FormatChange): void {
    this.format = format;
    const { packingDepth: depth } = format;
    if (this.asks('depth') && depth > 8 && depth !== this.settings.depth)
      this.answer = {
        question: 'depth',
        depth,
        reason: `The depth is ${depth} bits, as its General Control Packet says.`,
      };
    else if (this.asks('format') && format.encoding.format === 'ycbcr420' && this.mayBe420)
      this.answer = this.withRaster({
        question: 'format',
        format: 'ycbcr420',
        reason: 'The pixels are 4:2:0, as its AVI InfoFrame says.',
      });
  }

  onLine(seen: SeenLine): void {
    const { video } = this.wiring;
    this.seen = { hActive: seen.line.pixels, hTotal: seen.totalPixels };
    if (++this.lines > 3) return;
    if (this.asks('line') && isRateOurs(this.settings)) this.fitMode();
    if (video && kindOf(video) === 'raster') this.fitSyncs(seen);
    else if (video && video.compare !== false && this.asks('latency') && kindOf(video) !== 'stream')
      this.fitLatency(seen.line, kindOf(video) === 'request');
  }

  onPacket(packet: Packet): void {
    this.answer ??= this.sound.fitPacket(packet);
    if (!isInfoFrame(packet[0]) || this.answer) return;
    if (isForumVsif(packet)) this.infoFrames.forumVsif = packet.slice();
    else this.infoFrames.latest.set(packet[0], packet.slice());
    if (this.asks('stereo') && announcedStereo(this.infoFrames) === 'frame-packing')
      this.answer = this.withRaster({
        question: 'stereo',
        stereo: 'frame-packing',
        reason: 'The frames are packed for 3D, as its vendor InfoFrame says.',
      });
    if (this.asks('mode')) this.fitAnnouncedMode();
  }

  private fitAnnouncedMode(): void {
    const announced = announcedMode(this.infoFrames);
    const { mode, open } = this.settings;
    if (
      !announced ||
      announced.vic === mode?.vic ||
      !(isGivenMode(this.wiring) || (isRateOurs(this.settings) && this.fitsLine(announced)))
    )
      return;
    const [found] = likeliestModes(({ vic }) => vic === announced.vic);
    const rate = open.includes('clock') && { pixelHz: pixelHzOf(found, this.settings) };
    this.answer = {
      question: 'mode',
      mode: found,
      ...rate,
      reason: `The mode is ${found.name}, as its AVI InfoFrame says.`,
    };
  }

  onAcr(n: number, cts: number): void {
    this.answer ??= this.sound.fitAcr(n, cts, this.seen !== undefined);
  }

  onAudio(samples: AudioSamples, from: number, to: number): void {
    this.answer ??= this.sound.fitChannelStatus(samples, from, to);
  }

  /** Counters often start at the sync, or at the blanking before it. */
  onPlaced({ dx, dy }: Placement, { hFront, hSync, hBack, vFront, vSync, vBack }: Timing): void {
    if (!this.asks('origin') || !this.wiring.video || kindOf(this.wiring.video) !== 'counters') return;
    const shift = dx + this.settings.latency;
    const x = [hFront + hSync + hBack, hSync + hBack, hBack].find((start) => shift >= start && shift <= start + 8);
    if (x !== undefined && [vFront + vSync + vBack, vSync + vBack, vBack].includes(dy))
      this.answer = {
        question: 'origin',
        origin: [x, dy],
        latency: shift - x,
        reason: `The counters start in the blanking: the first pixel is at ${x}, ${dy}.`,
      };
  }

  /** For an answer that changes how the mode lies on the link. A pixel clock that came from the mode follows it. */
  private withRaster(answer: Answer): Answer {
    const { settings } = this;
    const { mode, pixelHz } = settings;
    const isOfMode =
      mode && !this.wiring.statedHz.pixel && !this.wiring.statedHz.tmds && pixelHz === pixelHzOf(mode, settings);
    return isOfMode ? { ...answer, pixelHz: pixelHzOf(mode, { ...settings, ...answer }) } : answer;
  }

  /** 4:2:0 is meant for the modes that HDMI 1.4 cannot carry. In any other it is more likely a wrong InfoFrame. */
  private get mayBe420(): boolean {
    const { mode } = this.settings;
    return !mode || ratioValue(mode.pixelClockHz) > MAX_TMDS_CLOCK_HZ;
  }

  private fitsLine(mode: VideoMode): boolean {
    const scale = pixelsPerClockOf(this.format?.encoding.format ?? this.settings.format);
    return !!this.seen && mode.hActive === scale * this.seen.hActive && hTotalOf(mode) === scale * this.seen.hTotal;
  }

  private fitMode(): void {
    const { mode, pixelHz } = this.settings;
    if (mode && this.fitsLine(mode)) return;
    const [found] = likeliestModes((other) => this.fitsLine(other));
    const changes = found ? { mode: found, pixelHz: pixelHzOf(found, this.settings) } : { mode: undefined, pixelHz };
    if (found || (mode && mode.vic + mode.dmt > 0))
      this.answer = {
        question: 'line',
        ...changes,
        reason: found ? `Its lines are those of ${found.name}.` : 'Its lines are those of no standard mode.',
      };
  }

  private fitSyncs({ levels, changed }: SeenLine): void {
    const mode = this.settings.mode as VideoMode;
    const isNegative = mode.hSyncPolarity === '-' && mode.vSyncPolarity === '-';
    if (this.asks('syncOrder') && changed === RUN_VSYNC)
      this.answer = {
        ...{
          question: 'syncOrder',
          areSyncsSwapped: true,
          reason: 'Its control input has VSYNC in bit 0 and HSYNC in bit 1.',
        },
        guess: [
          'the control input has VSYNC in bit 0, or else the syncs are swapped',
          '`video.hsync` and `video.vsync` in a binding',
        ],
      };
    else if (this.asks('syncs') && isNegative && changed === RUN_HSYNC && (levels & (RUN_HSYNC | RUN_VSYNC)) === 0)
      this.answer = {
        ...{ question: 'syncs', syncs: 'high', reason: 'It inverts both syncs, so they go in active high.' },
        guess: ['the syncs go in active high, or else both are inverted by mistake', '`video.syncs` in a binding'],
      };
  }

  private fitLatency(line: Line, isRequested: boolean): void {
    const video = this.wiring.video || {};
    const perClock = video.perClock ?? 1;
    const model = modelOf(this.wiring, video, this.format?.packingDepth ?? 8);
    const isSame = (x: number): boolean => [0, 1, 2].every((lane) => line.at(x, lane) === line.at(x - perClock, lane));
    let pixels: number | undefined = 0;
    if (isRequested) while (pixels < line.pixels - perClock && isSame(line.pixels - 1 - pixels)) pixels++;
    else
      pixels = [...outward(0, LATENCY_SEARCH.clocks * perClock)].find((dx) =>
        this.anyLine((key) => model.isTraceOf(line, key + dx)),
      );
    // A design that shows each pixel several times may ask as it is done with one, and not as it needs the next.
    const { repeats = 1 } = video;
    const late = Math.floor((pixels ?? 0) / perClock) - (repeats - 1);
    const latency = late < 0 ? late + repeats : late;
    if (latency > 0 && latency <= LATENCY_SEARCH.clocks && (this.format?.encoding.repetition ?? 1) === 1)
      this.answer = {
        question: 'latency',
        latency,
        reason: `It takes each pixel ${plural(latency, 'clock')} after it asks for it.`,
      };
  }

  /** A small raster has many frames before the link is judged, and few lines in each. */
  private anyLine(test: (key: number) => boolean): boolean {
    for (let frame = 0; frame < 256; frame++)
      for (let y = 0; y < (LATENCY_SEARCH.frames * LATENCY_SEARCH.lines) / (frame + LATENCY_SEARCH.frames); y++)
        if (test(lineKey(this.seed, frame, y))) return true;
    return false;
  }
}
