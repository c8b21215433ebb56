import { kernels, VideoCoding, type Keystream } from '@hdmi-lab/kernels';
import type { LinkMode } from '@hdmi-lab/streams';
import {
  GUARD_CHARACTERS,
  isControlCharacter,
  isScrambledControl,
  LANES,
  ones,
  symbolOf,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import { ControlDecoder } from './control-decoder';
import { IslandDecoder, isIslandGuard, type IslandOutput } from './island-decoder';
import type { SinkObserver, SteadyLines } from './observer';
import type { WordsAhead } from './steady-search';

export interface PeriodOutput extends IslandOutput {
  takeMode(character: number, mode: LinkMode): void;
  /** Where each link's next video characters go, three bytes each, in scratch memory. */
  readonly videoBytes: readonly Uint8Array[];
  readonly videoByteCount: number;
  /** Says that `count` characters, from `character` on, have been decoded to there. */
  takeVideo(character: number, count: number): void;
  endVideo(character: number): void;
  /** Takes any steady lines that follow the video just ended. */
  takeSteadyLines(ahead: WordsAhead): SteadyLines | undefined;
}

/** An HDMI sink goes back to DVI after this many lines in a row without a preamble (†). */
const UNANNOUNCED_LINES = 4;

function lanesUnlike(word: number, expected: number): number {
  let lanes = 0;
  for (let lane = 0; lane < LANES; lane++) if (symbolOf(word ^ expected, lane) !== 0) lanes |= 1 << lane;
  return lanes;
}

/**
 * Tells the periods apart. Every guard band and TERC4 symbol is also a video symbol, so this goes by state: only the
 * end of a control period, and the preamble there, can start a data period.
 */
export class PeriodDecoder {
  mode: LinkMode = 'dvi';
  /** On a scrambled link, what the pixels are XORed with. */
  keys?: Keystream;
  state: 'waiting' | 'control' | 'video-guard' | 'video' | 'island' = 'waiting';
  /** While waiting: whether the next control period's start will have been seen. */
  private sawData = false;
  private readonly control: ControlDecoder;
  private readonly island: IslandDecoder;

  private videoStart = 0;
  private hasPreamble = false;
  private unannouncedLines = 0;
  private wrongGuardLanes = 0;
  private firstWrongCharacter = -1;
  private readonly codings = [new Int32Array(VideoCoding.length), new Int32Array(VideoCoding.length)];
  /** Each lane's, in the video period under way. */
  readonly disparities = this.codings[0].subarray(VideoCoding.disparity, VideoCoding.disparity + LANES);

  /** A sink that `isDviOnly` takes everything that is not control for pixels. */
  constructor(
    private readonly isDviOnly: boolean,
    private readonly output: PeriodOutput,
    private readonly observer: SinkObserver,
  ) {
    this.control = new ControlDecoder((character, syncs) => output.takeSyncs(character, syncs), observer);
    this.island = new IslandDecoder(output, observer);
  }

  /** Forgets the period under way, as after a loss of lock. */
  restart(): void {
    this.state = 'waiting';
    this.sawData = false;
  }

  /** Of the control period under way, if one is. */
  get controlStart(): number | undefined {
    return this.state === 'control' ? this.control.start : undefined;
  }

  preambleBefore(character: number): 'video' | 'island' | undefined {
    return this.state === 'control' ? this.control.preambleBefore(character) : undefined;
  }

  /**
   * Takes aligned words in scratch memory, word 0 being character `base`, and says where it stopped. That is at `to`,
   * unless it `stopsAtScrambling` and finds scrambled control where a control period could be.
   */
  push(links: readonly Uint32Array[], from: number, to: number, base: number, stopsAtScrambling = false): number {
    const words = links[0];
    for (let index = from; index < to;) {
      switch (this.state) {
        case 'waiting':
          if (isControlCharacter(words[index])) {
            this.openControl(base + index, !this.sawData);
          } else {
            if (stopsAtScrambling && isScrambledControl(words[index])) return index;
            this.sawData = true;
            index++;
          }
          break;
        case 'control':
          index = this.control.push(words, index, to, base);
          if (index === to) break;
          if (stopsAtScrambling && isScrambledControl(words[index])) return index;
          this.openData(words[index], base + index);
          break;
        case 'video-guard':
          if (!isControlCharacter(words[index])) {
            this.takeVideoGuard(words[index], base + index++);
            break;
          }
          this.closeVideo(base + index);
          this.openControl(base + index, false);
          break;
        case 'video':
          index = this.pushPixels(links, index, to, base);
          break;
        case 'island':
          index = this.island.push(words, index, to, base);
          if (!this.island.isOpen) this.openControl(base + index, false);
      }
    }
    return to;
  }

  /** Takes words of the video period under way, up to its end, and any steady lines after it. Says where it stopped. */
  pushPixels(links: readonly Uint32Array[], from: number, to: number, base: number): number {
    let end = this.takeVideo(links, from, to, base);
    if (end === to) return end;
    this.closeVideo(base + end);
    if (links.length === 1) end += this.takeSteadyLines(links[0], end, to, base + end);
    this.openControl(base + end, false);
    return end;
  }

  /** Says how many characters they were. */
  private takeSteadyLines(words: Uint32Array, from: number, to: number, start: number): number {
    const { hasPreamble: isHdmi, keys } = this;
    if (isHdmi !== (this.mode === 'hdmi') || (keys && !isHdmi)) return 0;
    const lines = this.output.takeSteadyLines({ words, from, to, start, isHdmi, keys });
    if (!lines) return 0;
    if (!isHdmi) this.unannouncedLines += lines.count;
    return lines.count * lines.shape.characters;
  }

  private openControl(character: number, isCut: boolean): void {
    this.state = 'control';
    this.control.open(character, isCut);
  }

  private setMode(character: number, mode: LinkMode): void {
    if (mode !== this.mode) this.output.takeMode(character, (this.mode = mode));
  }

  private openData(word: number, character: number): void {
    const preamble = this.isDviOnly ? undefined : this.control.preambleBefore(character);
    if (!preamble && this.control.isTooShortToTell(character)) return this.restart();

    // A preamble and its guard band together declare HDMI. Once it is declared, either is enough.
    const isHdmi = this.mode === 'hdmi';
    const looksLikeIsland = isIslandGuard(word) && symbolOf(word, 2) !== symbolOf(VIDEO_GUARD, 2);
    const isIsland = preamble === 'island' ? isHdmi || looksLikeIsland : isHdmi && !preamble && looksLikeIsland;
    this.control.close(character, isIsland ? 'island' : 'video');
    if (isIsland) {
      this.setMode(character, 'hdmi');
      this.state = 'island';
      return this.island.open(character, word, preamble === 'island');
    }

    this.hasPreamble = preamble === 'video';
    this.unannouncedLines = this.hasPreamble ? 0 : this.unannouncedLines + 1;
    const hasGuard = this.hasPreamble ? ones(lanesUnlike(word, VIDEO_GUARD)) <= 1 : isHdmi && word === VIDEO_GUARD;
    if (this.hasPreamble && hasGuard) this.setMode(character, 'hdmi');
    else if (this.unannouncedLines >= UNANNOUNCED_LINES && !hasGuard) this.setMode(character, 'dvi');
    if (this.hasPreamble && !hasGuard)
      this.observer.onGuard?.({ start: character, of: 'video', isMissing: true, wrongLanes: 0 });

    this.state = hasGuard ? 'video-guard' : 'video';
    this.videoStart = character + (hasGuard ? GUARD_CHARACTERS : 0);
    this.wrongGuardLanes = 0;
    this.firstWrongCharacter = -1;
    for (let field = 0; field < VideoCoding.length; field++) this.codings[0][field] = this.codings[1][field] = 0;
    this.observer.onPeriodStart?.(hasGuard ? 'guard' : 'video', character);
  }

  private takeVideoGuard(word: number, character: number): void {
    if (word !== VIDEO_GUARD) this.wrongGuardLanes |= lanesUnlike(word, VIDEO_GUARD);
    if (character + 1 < this.videoStart) return;
    this.state = 'video';
    this.observer.onGuard?.({ start: character - 1, of: 'video', isMissing: false, wrongLanes: this.wrongGuardLanes });
    this.observer.onPeriodStart?.('video', this.videoStart);
  }

  private takeVideo(links: readonly Uint32Array[], from: number, to: number, base: number): number {
    const { videoBytes, videoByteCount } = this.output;
    const coding = this.codings[0];
    const end = kernels.decodeVideo(links[0], from, to, videoBytes[0], videoByteCount, coding, this.keys !== undefined);
    this.keys?.xorKeys(videoBytes[0], videoBytes[0], videoByteCount, end - from, base + from);
    if (this.firstWrongCharacter < 0 && coding[VideoCoding.firstWrong] >= 0) {
      this.firstWrongCharacter = base + from + coding[VideoCoding.firstWrong];
    }
    // The first link says where video is. A control character on the second gives a black pixel.
    for (let index = from; links.length > 1 && index < end; index++) {
      index = kernels.decodeVideo(
        links[1],
        index,
        end,
        videoBytes[1],
        videoByteCount + 3 * (index - from),
        this.codings[1],
      );
      videoBytes[1].fill(0, videoByteCount + 3 * (index - from), videoByteCount + 3 * (index - from + 1));
    }
    if (end > from) this.output.takeVideo(base + from, end - from);
    return end;
  }

  private closeVideo(character: number): void {
    const { videoStart: start, hasPreamble, firstWrongCharacter } = this;
    const length = Math.max(0, character - start);
    this.observer.onVideo?.({
      start,
      length,
      isHdmi: this.mode === 'hdmi',
      hasPreamble,
      coding: this.codings[0],
      firstWrongCharacter,
    });
    if (length > 0) this.output.endVideo(character);
  }
}
