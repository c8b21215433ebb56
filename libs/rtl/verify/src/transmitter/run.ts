// One run of a transmitter, from its reset to the last frame that is asked for.
import { plural } from '@hdmi-lab/phrasing';
import { kindOf, type Wiring } from '@hdmi-lab/binding';
import type { Statement } from '@hdmi-lab/harness';
import type { UnknownsAs } from '@hdmi-lab/simulators';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import { hTotalOf, vTotalOf } from '@hdmi-lab/video';
import { raiseEnding, sameEitherWay, type Attempt } from '../attempt';
import { soundPortsOf, soundSecondsOf } from '../audio-format';
import { FarEnd, hotPlugPsOf } from '../far-end';
import { judgeFormat } from '../judge-format';
import { LoopLog } from '../loop-log';
import { clockFieldsOf } from '../program/fields';
import { transmitterProgram, type Sampling } from '../program/transmitter';
import type { Bound, Session } from '../session';
import { rasterOf, tmdsHzOf, type Answer, type Settings } from '../settings';
import { AlignedAnalysis, STEP_CHARACTERS } from './aligned-analysis';
import { LinkStream } from './link-stream';
import { PictureJudge } from './picture-judge';
import { judgeClockPin, judgeFlags } from './pins';
import { Probe } from './probe';
import { SetupWatch } from './setup-watch';
import { synthesisShadow, unknownValueShadow, type Shadow } from './shadows';
import { SoundJudge } from './sound-judge';
import { isStill } from './still';
import { WireWatcher } from './wire-watcher';

const DEFAULT_FRAMES = 2;
/** GHDL takes a minute over what Verilator does in a moment. An EDID takes 25 ms to read. */
const START_WITHIN_MS = { verilator: 100, ghdl: 4, withDdc: 50 };
/** The link has started after this many steps in which it moved. A reset moves it in one or two. */
const START_STEPS = 3;
/** A display pays no heed to the first moments: a line or two, and with sound the first CTS that is counted. */
const SETTLING = { characters: 4096, secondsWithSound: 2.2e-3 };
/** How long a frame is waited for: three of the mode, three of the most lines, or failing those this long. */
const PATIENCE = { frames: 3, lines: 2300, characters: 1 << 20 };
/** A block of Verilator's is just under the 64 KiB that Node reads at once. */
const BLOCK_STEPS = { verilator: 7, ghdl: 1 };
/** A long run goes on while the lab warms up. In a short one, what it ran ahead would be wasted. */
const READ_AHEAD = { shareOfRun: 1 / 8, leastCharacters: 1 << 13, mostCharacters: 16 << 20 };
const MAX_CHANNEL_BYTES = 1 << 20;
/** About as far as a run that is only compared has to go. */
const SHADOW_CHARACTERS = 1 << 19;

const takesSound = ({ audio }: Wiring): boolean => audio && (audio.channels ?? audio.data) !== undefined;

export class TransmitterRun {
  private readonly log = new LoopLog();
  private readonly artifacts: [string, Uint8Array][] = [];
  private readonly probe: Probe;
  private readonly watcher: WireWatcher;
  private readonly pictures?: PictureJudge;
  private readonly sound?: SoundJudge;
  private readonly farEnd: FarEnd;
  private readonly setup?: SetupWatch;
  private readonly wiring: Wiring;
  private readonly seed: number;
  private readonly settlingCharacters: number;
  private readonly startWithinPs: number;
  private stream!: LinkStream;
  private analysis?: AlignedAnalysis;
  private shadows: Shadow[] = [];
  private characterPs = 0;
  /** Characters sampled so far, and before the first that is judged. */
  private sampled = 0;
  private skipped = Infinity;
  private movingSteps = 0;

  constructor(
    private readonly session: Session,
    private readonly settings: Settings,
  ) {
    const { request, main } = session;
    const { binding } = request.design;
    const { video, audio, ddc } = (this.wiring = main.wiring);
    this.seed = request.seed % 2 ** 32;
    this.probe = new Probe(this.wiring, settings, this.seed);
    const pixelsBefore = (character: number): number =>
      (this.timePsOf(character) * settings.pixelHz) / 1e12 + (this.skipped + character);
    const secondsBy = (character: number): number => (this.timePsOf(character) - (this.stream.startedPs ?? 0)) / 1e12;
    const soundPorts = soundPortsOf(this.wiring, settings.audioFormat);
    this.pictures =
      video && video.compare !== false
        ? new PictureJudge(this.wiring, video, this.seed, this.log, pixelsBefore)
        : undefined;
    if (audio && soundPorts && audio.compare !== false)
      this.sound = new SoundJudge(
        soundPorts,
        audio,
        settings,
        this.seed,
        this.log,
        secondsBy,
        !!(binding.audio && binding.audio.channels),
      );
    const withSound = takesSound(this.wiring) ? SETTLING.secondsWithSound * tmdsHzOf(settings) : 0;
    this.settlingCharacters = STEP_CHARACTERS * Math.ceil(Math.max(SETTLING.characters, withSound) / STEP_CHARACTERS);
    const usual = main.simulator.engine !== 'ghdl' ? 'verilator' : ddc && ddc.sda ? 'withDdc' : 'ghdl';
    this.startWithinPs = 1e9 * (binding.startWithinMs ?? START_WITHIN_MS[usual]) + hotPlugPsOf(this.wiring);
    this.farEnd = new FarEnd(request, main);
    if (this.farEnd.tmdsConfigs)
      this.setup = new SetupWatch(this.farEnd, settings, this.startWithinPs, (character) => this.timePsOf(character));
    this.watcher = new WireWatcher(this.probe, this.log, this.setup, this.pictures, this.sound);
  }

  get hasLink(): boolean {
    return this.skipped < Infinity;
  }

  /** With `untilLink`, it only finds out whether the link starts. */
  async run(untilLink = false): Promise<Answer | Attempt> {
    const { session, probe, log, wiring } = this;
    const stream = (this.stream = await this.open(session.main, 'zeros'));
    const hasClockLane = clockFieldsOf(wiring).length > 0;
    const isOver = (): boolean => !!probe.answer || (untilLink && this.hasLink) || this.isDone();
    for (let block; !isOver() && (block = await stream.read(this.startWithinPs));) {
      session.hooks.signal?.throwIfAborted();
      if (this.sampled === 0) await this.begin(stream.sampling as Sampling, untilLink);
      if (hasClockLane && this.sampled >= this.skipped) judgeClockPin(block, this.judged, 1e12 / this.characterPs, log);
      const size = this.isFarFromEnd(block.words.length) ? block.words.length : STEP_CHARACTERS;
      for (let at = 0; at < block.words.length && !isOver(); at += size) {
        const step = block.words.subarray(at, at + size);
        if (this.shadows.length > 0) await this.compareShadows(step);
        this.take(step);
      }
      session.hooks.onProgress?.(Math.min(0.99, Math.max(0, this.judged) / this.expectedCharacters()));
    }
    while (!probe.answer && this.isEnough() && this.farEnd.isListening && (await stream.read(Infinity)))
      session.hooks.signal?.throwIfAborted();
    session.stopRuns();
    return probe.answer ?? this.finish();
  }

  private get judged(): number {
    return this.sampled - this.skipped;
  }

  /** Before a hot plug is over, the link need not run. */
  private get isPlugged(): boolean {
    return hotPlugPsOf(this.wiring) === 0 || this.timePsOf(this.sampled) >= this.farEnd.pluggedPs;
  }

  private timePsOf(character: number): number {
    const { sampling, timePs } = this.stream;
    return sampling ? sampling.originPs + ((this.hasLink ? this.skipped : 0) + character) * this.characterPs : timePs;
  }

  private programFor(
    bound: Bound,
    sampling?: Sampling,
    more?: readonly Statement[],
  ): ReturnType<typeof transmitterProgram> {
    const { seed, settlingCharacters } = this;
    const blockCharacters = STEP_CHARACTERS * BLOCK_STEPS[bound.simulator.engine === 'ghdl' ? 'ghdl' : 'verilator'];
    return transmitterProgram(this.session.setupOf(bound, this.settings), {
      seed,
      settlingCharacters,
      blockCharacters,
      sampling,
      more,
    });
  }

  private async open(bound: Bound, unknownsAs: UnknownsAs, sampling?: Sampling): Promise<LinkStream> {
    const { leastCharacters, mostCharacters, shareOfRun } = READ_AHEAD;
    const needed = Math.min(this.expectedCharacters(), sampling ? SHADOW_CHARACTERS : Infinity);
    const bytes =
      Uint32Array.BYTES_PER_ELEMENT * Math.min(mostCharacters, leastCharacters + Math.round(shareOfRun * needed));
    const program = this.programFor(bound, sampling, [['channel', Math.min(bytes, MAX_CHANNEL_BYTES)]]);
    const simulation = await this.session.start(bound, program, unknownsAs);
    simulation.readAheadBytes = bytes;
    // In a long run the main simulation decides the time, and it can run ahead while the others are waited for.
    if (sampling && shareOfRun * this.expectedCharacters() > 4 * SHADOW_CHARACTERS) simulation.giveWay();
    return new LinkStream(simulation, sampling ? new FarEnd(this.session.request, bound) : this.farEnd);
  }

  private async begin(sampling: Sampling, untilLink: boolean): Promise<void> {
    const { main, reference, request } = this.session;
    this.characterPs = (sampling.periodPs * SYMBOL_BITS) / this.wiring.laneBits;
    this.probe.onRate(1e12 / this.characterPs, this.stream);
    if (untilLink || this.probe.answer) return;
    if (reference) this.shadows.push(synthesisShadow(await this.open(reference, 'zeros', sampling)));
    for (const as of main.simulator.engine === 'ghdl' ? [] : (['ones', 'random'] as const))
      this.shadows.push(unknownValueShadow(await this.open(main, as, sampling), as, this.log, sameEitherWay(request)));
  }

  private async compareShadows(step: Uint32Array): Promise<void> {
    for (const shadow of this.shadows) {
      const theirs = await shadow.stream.take(step.length, this.stream.timePs + this.startWithinPs);
      if (this.judged >= 0) shadow.compare(step, theirs, this.judged);
    }
    const over = this.shadows.filter((shadow) => shadow.isOver(this.watcher, this.judged));
    for (const { stream } of over) stream.simulation.stop();
    this.shadows = this.shadows.filter((shadow) => !over.includes(shadow));
  }

  private take(step: Uint32Array): void {
    const { log, wiring } = this;
    if (this.judged >= 0) {
      log.check('design.unknown-value', step.length);
      if (wiring.link.negatives && wiring.laneBits === 1) log.check('pins.pair', step.length);
      (this.analysis ??= this.openAnalysis()).push(judgeFlags(step, this.judged, log));
    } else if (!this.hasLink && this.isPlugged && !isStill(step) && ++this.movingSteps === START_STEPS) {
      const setupSteps = Math.ceil(
        ((this.settings.setup?.donePs ?? 0) - this.timePsOf(0)) / this.characterPs / STEP_CHARACTERS,
      );
      this.skipped = Math.max(this.sampled + step.length + this.settlingCharacters, STEP_CHARACTERS * setupSteps);
    }
    this.sampled += step.length;
  }

  private openAnalysis(): AlignedAnalysis {
    const { session, settings, watcher, probe, setup } = this;
    const { sink } = session.request;
    const isRateKnown =
      settings.boardHz !== undefined ||
      !settings.open.includes('clock') ||
      (settings.mode?.vic ?? 0) + (settings.mode?.dmt ?? 0) > 0 ||
      takesSound(this.wiring);
    return new AlignedAnalysis(
      {
        sink: setup ? { ...sink, settings: { ...sink.settings, tmdsConfigAt: (at) => setup.tmdsConfigAt(at) } } : sink,
        clockHz: isRateKnown && this.characterPs > 0 ? 1e12 / this.characterPs : 0,
        observe: (locate) => Object.assign(watcher, { locate }),
        onArtifact: session.hooks.onArtifact && ((name, bytes) => this.artifacts.push([name, bytes])),
      },
      () => !!probe.answer || this.isEnough(),
    );
  }

  private frameCharacters(): number | undefined {
    const raster = rasterOf(this.settings);
    return raster && (hTotalOf(raster) * vTotalOf(raster) * tmdsHzOf(this.settings)) / this.settings.pixelHz;
  }

  private soundCharacters(): number {
    const seconds = soundSecondsOf(this.settings, this.session.request.stated.frames !== undefined);
    return takesSound(this.wiring) ? seconds * tmdsHzOf(this.settings) : 0;
  }

  private expectedCharacters(): number {
    const { video } = this.wiring;
    const frames =
      (this.session.request.stated.frames ?? DEFAULT_FRAMES) + Number(!video || kindOf(video) !== 'raster');
    return Math.max(this.soundCharacters(), frames * (this.frameCharacters() ?? PATIENCE.characters));
  }

  private isEnough(): boolean {
    const { frames, frameEndCharacter } = this.watcher;
    return (
      frames >= (this.session.request.stated.frames ?? DEFAULT_FRAMES) &&
      frameEndCharacter >= this.soundCharacters() &&
      !this.setup?.isPendingAt(frameEndCharacter)
    );
  }

  /** Whether the analyzer can have this many characters at once, which is several times cheaper than step by step. */
  private isFarFromEnd(characters: number): boolean {
    const { frames, frameEndCharacter } = this.watcher;
    const left = (this.session.request.stated.frames ?? DEFAULT_FRAMES) - frames;
    const meanFrame = frameEndCharacter / (frames + 1);
    return (
      this.shadows.length === 0 &&
      (left - 2) * meanFrame > characters &&
      this.judged < frameEndCharacter + 2 * meanFrame
    );
  }

  private isOverdue(): boolean {
    const { frameEndCharacter, lineCharacters } = this.watcher;
    const frame = this.frameCharacters() ?? Math.min(lineCharacters, 8192) * PATIENCE.lines;
    return (
      this.judged - frameEndCharacter >
      (PATIENCE.frames * frame || PATIENCE.characters) + PATIENCE.lines * Number(this.watcher.lines === 0) * 64
    );
  }

  private isDone(): boolean {
    return this.hasLink ? this.isEnough() || this.isOverdue() : this.timePsOf(this.sampled) > this.startWithinPs;
  }

  private finish(): Answer | Attempt {
    const { session, settings, stream, log, watcher, wiring } = this;
    const wasEnough = this.isEnough();
    const report = (this.analysis ?? this.openAnalysis()).finish();
    const hidden = this.pictures?.hiddenFrames ?? 0;
    const frames = watcher.frames + hidden;
    if (this.probe.answer) return this.probe.answer;
    const end = this.hasLink ? report.characters : this.sampled;
    const ending = wasEnough ? undefined : stream.ending;
    raiseEnding(log, ending, stream.simulation.log, end);
    log.check('design.no-link');
    if (!this.hasLink && !ending) log.raise('design.no-link', 0, () => this.describeSilence());
    else if (!ending && !wasEnough && frames > 0)
      log.raise('loop.timing', watcher.frameEndCharacter, () => ({
        measured: `the frames stop after ${frames}`,
        expected: 'one after another',
      }));
    if (watcher.frames > 0 && !ending) this.sound?.finish(end, 1e12 / this.characterPs);
    judgeFormat(report.sinks[0], session, settings, log);

    return {
      ...{ settings, report, log, artifacts: this.artifacts, pins: this.farEnd.finish() },
      notes: [
        this.hasLink &&
          `The link is judged from ${Math.round(this.timePsOf(0) / 1e6)} µs on, which is its character 0.`,
        hidden > 0 &&
          `It starts with ${plural(hidden, 'frame')} without the stream's pixels, which the comparison leaves out.`,
      ].filter((note) => note !== false),
      inapplicable: wiring.video ? { 'video.range': 'the pixels are those of the lab, which uses every code' } : {},
      locate: (character) => watcher.locate(character),
      timePsOf: (character) => this.timePsOf(character),
      replay: async (more) => {
        const program = this.programFor(session.main, stream.sampling, more);
        const again = new LinkStream(
          await session.start(session.main, program, 'zeros', true),
          new FarEnd(session.request, session.main),
        );
        while (await again.read(Infinity));
        return program;
      },
    };
  }

  private describeSilence(): { measured: string; expected: string } {
    const { stream, wiring } = this;
    const within = `in ${this.startWithinPs / 1e9} ms`;
    if (stream.startedPs === undefined)
      return { measured: `a step of \`powerUp\` was still waiting ${within}`, expected: 'its `until` to come true' };
    const resets = Object.entries(wiring.resets).map(([name, level]) => `${name} (active ${level})`);
    const held = wiring.unbound.map(({ reference }) => reference);
    const after =
      resets.length > 0 ? `after the release of the reset, ${resets.join(' and ')}` : 'and no reset was found';
    const tied = held.length > 0 ? `, with ${plural(held.length, 'input')} held at 0 (${held.join(', ')})` : '';
    return {
      measured: `${wiring.link.lanes.join(', ')} showed no syncs ${within} ${after}${tied}`,
      expected: 'a link, or else a longer `startWithinMs` in a binding',
    };
  }
}
