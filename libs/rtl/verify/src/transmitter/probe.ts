// Watches the start of a run for what the design's names did not tell. An answer ends the run, which starts again.
import { announcedMode, announcedStereo } from '@hdmi-lab/analyzer';
import {
  AUDIO_B,
  AUDIO_C,
  AUDIO_SLOTS,
  carriageOf,
  parseChannelStatus,
  regeneratedRateHz,
  SAMPLE_RATES_HZ,
} from '@hdmi-lab/audio';
import { plural } from '@hdmi-lab/phrasing';
import { ratioValue } from '@hdmi-lab/ratios';
import { kindOf, type Wiring } from '@hdmi-lab/binding';
import { formatHz } from '@hdmi-lab/design';
import { lineKey } from '@hdmi-lab/harness';
import { AUDIO_INFOFRAME, isForumVsif, isInfoFrame, PACKET_TYPES, type Packet } from '@hdmi-lab/packets';
import { RUN_HSYNC, RUN_VSYNC, type AudioSamples, type FormatChange } from '@hdmi-lab/streams';
import { MAX_TMDS_CLOCK_HZ } from '@hdmi-lab/tmds';
import { findMode, hTotalOf, pixelsPerClockOf, type Timing, type VideoMode } from '@hdmi-lab/video';
import { soundPortsIfAny, USUAL_RATES_HZ } from '../audio-format';
import { DEFAULT_MODE, HBR_MODE } from '../request';
import {
  isGivenMode,
  likeliestModes,
  pixelHzOf,
  tmdsHzOf,
  type Answer,
  type Question,
  type Settings,
} from '../settings';
import type { LinkStream } from './link-stream';
import { modelOf, type Placement } from './picture-judge';
import { outward, type Line } from './pixel-search';

/** A longer latency is looked for only once a whole frame has come. */
const LATENCY_SEARCH = { clocks: 32, lines: 2300, frames: 2 };
const STATUS_RATE_BITS = 28;
/** Fewer HBR or one-bit packets in a row may be strays. */
const CARRIAGE_PACKETS = 16;
const isNear = (a: number, b: number, share: number): boolean => Math.abs(a / b - 1) <= share;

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
  private lastCts = 0;
  private statusBits?: number[];
  private carriagePackets = 0;
  private readonly infoFrames = { latest: new Map<number, Packet>(), forumVsif: undefined as Packet | undefined };

  constructor(
    private readonly wiring: Wiring,
    private readonly settings: Settings,
    private readonly seed: number,
  ) {}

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
    if (this.asks('line') && this.isRateOurs) this.fitMode();
    if (video && kindOf(video) === 'raster') this.fitSyncs(seen);
    else if (video && video.compare !== false && this.asks('latency') && kindOf(video) !== 'stream')
      this.fitLatency(seen.line, kindOf(video) === 'request');
  }

  onPacket(packet: Packet): void {
    if (this.asks('audioFormat')) this.fitCarriage(packet[0]);
    if (!isInfoFrame(packet[0]) || this.answer) return;
    if (isForumVsif(packet)) this.infoFrames.forumVsif = packet.slice();
    else this.infoFrames.latest.set(packet[0], packet.slice());
    if (packet[0] === PACKET_TYPES.audioInfoFrame) this.fitOneBitRate(packet);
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
      !(isGivenMode(this.wiring) || (this.isRateOurs && this.fitsLine(announced)))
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

  /** A measured CTS always fits. A constant one shows which rates the design was written for. */
  onAcr(n: number, cts: number): void {
    const isSteady = Math.abs(cts - this.lastCts) <= 2;
    this.lastCts = cts;
    if (!isSteady || !this.seen) return;
    const { settings, wiring } = this;
    const { mode, pixelHz, sampleRateHz } = settings;
    const rateHz = regeneratedRateHz(tmdsHzOf(settings), n, cts);
    const isGivenSound = wiring.audio && (wiring.audio.channels ?? wiring.audio.data) !== undefined;
    const standardHz = SAMPLE_RATES_HZ.find((hz) => isNear(rateHz, hz, 0.003));
    const hasMode = mode && mode.vic + mode.dmt > 0;
    if (
      isGivenSound &&
      standardHz &&
      !isNear(standardHz, sampleRateHz, 0.01) &&
      this.asks('sampleRate') &&
      (hasMode || !this.asks('clock'))
    ) {
      this.answer = {
        question: 'sampleRate',
        sampleRateHz: standardHz,
        reason: `The sample rate is ${formatHz(standardHz)}, as its N and CTS say.`,
      };
      return;
    }
    const neededHz = (pixelHz * (isGivenSound ? sampleRateHz : (standardHz ?? rateHz))) / rateHz;
    if (!this.asks('clock') || !this.isRateOurs || isNear(neededHz, pixelHz, 3 / cts)) return;
    const [twin] = likeliestModes(
      (other) => other.vic === mode?.vic && other.vic > 0 && isNear(pixelHzOf(other, settings), neededHz, 3 / cts),
    );
    if (twin)
      this.answer = {
        question: 'clock',
        mode: twin,
        pixelHz: pixelHzOf(twin, settings),
        reason: `Its N and CTS are for ${twin.name}, at ${formatHz(ratioValue(twin.pixelClockHz))}.`,
      };
    else if (!hasMode && isGivenSound && !isGivenMode(wiring))
      this.answer = {
        ...{ question: 'clock', pixelHz: neededHz, reason: `The pixel clock runs at ${formatHz(neededHz)}.` },
        guess: [
          'the raster is no standard one, so the pixel clock is taken from N and CTS, which leaves those unchecked',
          '--clock NAME=RATE',
        ],
      };
  }

  onAudio({ words }: AudioSamples, from: number, to: number): void {
    for (let index = from; index < to && this.asks('sampleRate') && this.wiring.audio; index++) {
      if (words[index * AUDIO_SLOTS] & AUDIO_B) this.statusBits = [];
      if (this.statusBits?.push(Number((words[index * AUDIO_SLOTS] & AUDIO_C) !== 0)) !== STATUS_RATE_BITS) continue;
      const block = new Uint8Array(24);
      this.statusBits.forEach((bit, at) => (block[at >> 3] |= bit << (at & 7)));
      const sampleRateHz = SAMPLE_RATES_HZ.find((hz) => hz === parseChannelStatus(block).sampleRateHz);
      if (sampleRateHz && sampleRateHz !== this.settings.sampleRateHz)
        this.answer = {
          question: 'sampleRate',
          sampleRateHz,
          reason: `The sample rate is ${formatHz(sampleRateHz)}, as its channel status says.`,
        };
    }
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

  /** Whether the pixel clock follows from what the lab chooses, and not from a board's known oscillator. */
  private get isRateOurs(): boolean {
    return this.settings.boardHz === undefined;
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

  private fitCarriage(type: number): void {
    const { settings, wiring } = this;
    const audioFormat = carriageOf(type);
    if (type === PACKET_TYPES.audioSample) this.carriagePackets = 0;
    if (!audioFormat || ++this.carriagePackets < CARRIAGE_PACKETS) return;
    if (typeof soundPortsIfAny(wiring, audioFormat) !== 'object') return;
    const isHbr = audioFormat === 'hbr';
    const isCramped = isHbr && isGivenMode(wiring) && this.asks('mode') && settings.mode === findMode(DEFAULT_MODE);
    const mode = isCramped && this.asks('clock') ? findMode(HBR_MODE) : undefined;
    this.answer = {
      ...{ question: 'audioFormat', audioFormat, reason: `The audio is ${audioFormat}, as its packets are.` },
      ...((isHbr || this.asks('sampleRate')) && { sampleRateHz: USUAL_RATES_HZ[audioFormat] }),
      ...(mode && { mode, pixelHz: pixelHzOf(mode, settings) }),
    };
  }

  /** One-bit audio has no channel status, and states its rate in the InfoFrame. */
  private fitOneBitRate(infoFrame: Packet): void {
    const sampleRateHz = SAMPLE_RATES_HZ[AUDIO_INFOFRAME.parse(infoFrame).SF - 1];
    const { audioFormat, sampleRateHz: givenHz } = this.settings;
    if (audioFormat === 'one-bit' && this.asks('sampleRate') && sampleRateHz && sampleRateHz !== givenHz)
      this.answer = {
        question: 'sampleRate',
        sampleRateHz,
        reason: `The sample rate is ${formatHz(sampleRateHz)}, as its Audio InfoFrame says.`,
      };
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
