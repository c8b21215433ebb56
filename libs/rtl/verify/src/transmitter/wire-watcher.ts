// Hands what the sink decodes to the probe and the judges.
import type { StreamPosition, Watcher } from '@hdmi-lab/analyzer';
import { FrameCollector, type ReceivedFrame } from '@hdmi-lab/checker';
import { ACR, PACKET_TYPES } from '@hdmi-lab/packets';
import { addPacketWords, TimingMeter, type SteadyLines } from '@hdmi-lab/sink';
import { RUN_DE, RUN_FIELDS, RUN_SYNCS, SampleQueue, type FormatChange, type MediaBatch } from '@hdmi-lab/streams';
import { bytesPerPixel, type Timing } from '@hdmi-lab/video';
import type { LoopLog } from '../loop-log';
import type { PictureJudge } from './picture-judge';
import { Line } from './pixel-search';
import type { Probe } from './probe';
import type { SetupWatch } from './setup-watch';
import type { SoundJudge } from './sound-judge';

/** The probe needs only the first. */
const PROBED_LINES = 4;
/** More than any frame has. */
const MAX_LINE_STARTS = 1 << 14;

export class WireWatcher implements Watcher {
  frames = 0;
  /** Where the latest complete frame ended. */
  frameEndCharacter = 0;
  lineCharacters = 0;
  lines = 0;
  packets = 0;
  locate: (character: number) => StreamPosition = (character) => ({ character, frame: -1, line: 0 });
  private readonly collector = new FrameCollector();
  private readonly meter = new TimingMeter();
  private readonly oneBitWords = new SampleQueue();
  private format?: FormatChange;
  private lineStarts: number[] = [];
  /** Each change of HDCP's status that a frame to come may lie after. */
  private encryptions: { readonly from: number; readonly isEncrypted: boolean }[] = [];
  private readonly line = { flags: 0, pixel: 0, startPixel: 0, totalPixels: 0, changed: 0, parts: [] as Uint8Array[] };

  constructor(
    private readonly probe: Probe,
    private readonly log: LoopLog,
    private readonly setup?: SetupWatch,
    private readonly pictures?: PictureJudge,
    private readonly sound?: SoundJudge,
  ) {
    this.collector.keepsPictures = pictures !== undefined;
  }

  onFormat(format: FormatChange): void {
    this.collector.setFormat((this.format = format));
    this.probe.onFormat(format);
  }

  onGap: Watcher['onGap'] = (gap) => this.meter.onGap(gap);
  onField: Watcher['onField'] = (field) => this.meter.onField(field);

  onScrambling: Watcher['onScrambling'] = (_, isScrambled) => this.setup?.onScrambling(isScrambled);

  onVideo: Watcher['onVideo'] = ({ start }) => this.takeLine(start);

  onSteadyLines = (lines: SteadyLines): void => {
    const { start, count, shape } = lines;
    this.meter.onSteadyLines(lines);
    for (let line = 0; line < count; line++) this.takeLine(start + line * shape.characters + shape.videoFrom);
  };

  onEncryption: Watcher['onEncryption'] = (from, isEncrypted) => {
    this.encryptions.push({ from, isEncrypted });
    this.sound?.onEncryption();
  };

  onPacket: Watcher['onPacket'] = ({ start, packet, damaged }) => {
    if (damaged || packet[0] === PACKET_TYPES.null) return;
    this.packets++;
    this.probe.onPacket(packet);
    // The sink shows its observers only the sound that is IEC 60958.
    if (packet[0] === PACKET_TYPES.oneBitAudio && this.sound?.isOneBit) {
      addPacketWords(this.oneBitWords, packet, start);
      this.sound.add(this.oneBitWords, this.oneBitWords.head, this.oneBitWords.tail);
      this.oneBitWords.head = this.oneBitWords.tail;
    }
    if (packet[0] !== PACKET_TYPES.acr) return;
    const { n, cts } = ACR.parse(packet);
    if (n === 0 || cts === 0) return;
    this.probe.onAcr(n, cts);
    this.sound?.addAcr(start, n, cts);
  };

  onAudio: Watcher['onAudio'] = (samples, from, to) => {
    this.probe.onAudio(samples, from, to);
    this.sound?.add(samples, from, to);
  };

  onMedia(batch: MediaBatch): void {
    this.followLines(batch);
    this.collector.push(batch);
    this.takeFrames();
  }

  onEnd(): void {
    this.collector.finish();
    this.takeFrames();
  }

  private takeFrames(): void {
    const { pictures, probe, meter } = this;
    for (const frame of this.collector.frames.splice(0)) {
      this.lineStarts = this.lineStarts.filter((start) => start >= frame.startCharacter);
      const hidden = pictures?.hiddenFrames;
      if (!probe.answer) this.judge(frame);
      this.frameEndCharacter = frame.closedCharacter;
      if (pictures?.hiddenFrames !== hidden) continue;
      if (this.frames++ === 0 && pictures?.placement && meter.timing)
        probe.onPlaced(pictures.placement, meter.timing as Timing);
    }
  }

  private takeLine(character: number): void {
    this.setup?.onLine(character);
    this.probe.answer ??= this.setup?.answer;
  }

  private judge(frame: ReceivedFrame): void {
    const { log, pictures } = this;
    const { startCharacter } = frame;
    this.encryptions = this.encryptions.slice(
      Math.max(
        0,
        this.encryptions.findLastIndex(({ from }) => from <= startCharacter),
      ),
    );
    const [status] = this.encryptions;
    log.check('loop.encrypted');
    if (status?.isEncrypted && status.from <= startCharacter) return this.judgeEncrypted(frame);
    if ((this.setup?.darkCharacter ?? -Infinity) < startCharacter) return pictures?.judge(frame, this.lineStarts);
    log.skip('loop.pixels', 'the display is dark while its TMDS_Config is untrue');
    pictures?.pass();
  }

  private judgeEncrypted(frame: ReceivedFrame): void {
    const { log, pictures } = this;
    log.skip('loop.pixels', 'the link is encrypted');
    if (pictures?.isFromInputs(frame))
      log.raise('loop.pixels', frame.startCharacter, () => ({
        measured: "a frame has HDCP's signal before it and is not encrypted, so a display would decrypt it into noise",
        expected: 'the signal only before encrypted frames',
      }));
    else
      log.raise('loop.encrypted', frame.startCharacter, () => ({
        measured: "HDCP's signal comes before the frames",
        expected: 'a link without HDCP for that',
      }));
    pictures?.pass();
  }

  private followLines({ runs, pixels }: MediaBatch): void {
    const { line, lineStarts } = this;
    const depth = this.format?.packingDepth ?? 8;
    for (let run = 0, at = 0; run < runs.length; run += RUN_FIELDS) {
      const [count, flags] = [runs[run + 1], runs[run + 2]];
      if (flags & ~line.flags & RUN_DE) {
        if (this.lines++ > 0)
          this.lineCharacters =
            Math.max(this.lineCharacters, runs[run] - lineStarts[lineStarts.length - 1]) || this.lineCharacters;
        if (lineStarts.push(runs[run]) > MAX_LINE_STARTS) lineStarts.shift();
        [line.totalPixels, line.startPixel] = [line.pixel - line.startPixel, line.pixel];
      }
      // The first line may be cut, and nothing is known of the blanking before the second.
      if (~flags & line.flags & RUN_DE && this.lines <= PROBED_LINES + 2) {
        const seen = {
          ...line,
          line: new Line(new Uint8Array(Buffer.concat(line.parts.splice(0))), depth > 8),
          levels: line.flags,
        };
        if (this.lines > 2 && line.totalPixels < 4 * seen.line.pixels + 1024) this.probe.onLine(seen);
        line.changed = 0;
      }
      const bytes = flags & RUN_DE ? count * bytesPerPixel(depth) : 0;
      if (bytes > 0 && this.lines <= PROBED_LINES + 2 && line.parts.length < 16)
        line.parts.push(pixels.slice(at, at + bytes));
      line.changed |= (flags ^ line.flags) & RUN_SYNCS;
      [line.flags, line.pixel, at] = [flags, line.pixel + count, at + bytes];
    }
  }
}
