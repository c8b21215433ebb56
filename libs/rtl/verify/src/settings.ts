// What a run needs to know beyond the wiring. It starts from what is stated and named, and probing may amend the rest.
import { SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import { ratio, ratioValue } from '@hdmi-lab/ratios';
import { componentsOf, kindOf, plainName, type Wiring } from '@hdmi-lab/binding';
import { formatHz, type Description } from '@hdmi-lab/design';
import type { ScramblingChoice } from '@hdmi-lab/source';
import { MAX_TMDS_CLOCK_HZ } from '@hdmi-lab/tmds';
import {
  COLOR_DEPTHS,
  findMode,
  linkModeOf,
  packingDepthOf,
  pixelsPerClockOf,
  type ColorDepth,
  type PixelFormat,
  type StereoStructure,
  type VideoMode,
} from '@hdmi-lab/video';
import { audioFormatOfParameters, hasDsdPorts, USUAL_RATES_HZ } from './audio-format';
import { likeliestModes } from './likeliest-modes';
import { modeOfParameters, parameterLike, scaledInto } from './parameters';
import { DEFAULT_MODE, HBR_MODE, type AudioFormat, type Request } from './request';

/** Each can be settled once, so that probing always ends. Only `setup` is asked again, after each of the others. */
export type Question =
  | 'mode'
  | 'line'
  | 'clock'
  | 'board'
  | 'sampleRate'
  | 'serialRatio'
  | 'depth'
  | 'format'
  | 'stereo'
  | 'audioFormat'
  | 'setup'
  | 'latency'
  | 'origin'
  | 'syncs'
  | 'syncOrder'
  | 'resets'
  | 'audioEnable';

export interface Settings {
  /** The one that the design is given, or that it seems to make. */
  readonly mode?: VideoMode;
  readonly format: PixelFormat;
  readonly depth: ColorDepth;
  readonly stereo?: StereoStructure;
  readonly scrambling: ScramblingChoice;
  readonly pixelHz: number;
  /** Of a board's oscillator: its rate, or else that as a multiple of the TMDS clock. */
  readonly boardHz?: number;
  readonly boardPerTmds: number;
  readonly audioFormat: AudioFormat;
  /** That which N and CTS describe. */
  readonly sampleRateHz: number;
  /** When a transmitter has set its link and the display's SCDC up, and for how long it scrambled before it said so. */
  readonly setup?: { readonly donePs: number; readonly untoldPs: number };
  readonly serialRatio: 5 | 10;
  readonly latency: number;
  readonly origin: readonly [number, number];
  readonly syncs: 'wire' | 'high';
  readonly areSyncsSwapped: boolean;
  /** Resets that are active at the other level than their wiring says. */
  readonly flippedResets: readonly string[];
  /** Whether what was taken for the samples' strobe switches the sound on, and so is held high. */
  readonly isStrobeHeld?: boolean;
  readonly open: readonly Question[];
  /** How each was found, as sentences. */
  readonly reasons: Readonly<Partial<Record<Question | 'scrambling', string>>>;
  /** What the verdict rests on that nothing confirms, each with its remedy. */
  readonly guesses: readonly (readonly [guess: string, remedy: string])[];
}

export interface Answer extends Partial<Omit<Settings, 'open' | 'reasons' | 'guesses'>> {
  readonly question: Question;
  readonly reason: string;
  readonly guess?: Settings['guesses'][number];
}

export function settle(settings: Settings, { question, reason, guess, ...changes }: Answer): Settings {
  // Any other answer may change the clocks, and with them the time that the setup takes.
  const open = new Set<Question>([...settings.open, 'setup']);
  const reasons = { ...settings.reasons };
  open.delete(question);
  delete reasons.setup;
  return {
    ...settings,
    setup: undefined,
    ...changes,
    open: [...open],
    reasons: { ...reasons, [question]: reason },
    guesses: guess ? [...settings.guesses, guess] : settings.guesses,
  };
}

export const linkDepthOf = ({ format, depth }: Settings): ColorDepth => packingDepthOf(format, depth);
export const tmdsHzOf = (settings: Settings): number => (settings.pixelHz * linkDepthOf(settings)) / 8;

export const hasClockRatio40 = (settings: Settings): boolean => tmdsHzOf(settings) > MAX_TMDS_CLOCK_HZ;
export const isScrambled = (settings: Settings): boolean =>
  settings.scrambling === 'auto' ? hasClockRatio40(settings) : settings.scrambling === 'on';

/** On the link, where 4:2:0 has two pixels in each clock, and frame packing two pictures in each frame. */
export const pixelHzOf = (mode: VideoMode, { format, stereo }: Pick<Settings, 'format' | 'stereo'>): number =>
  ratioValue(linkModeOf(mode, format, stereo).pixelClockHz);

/** The mode's raster as it is on the link. */
export const rasterOf = ({ mode, format, stereo }: Settings): VideoMode | undefined =>
  mode && linkModeOf(mode, format, stereo);

/** Whether the lab decides the design's video timing. */
export const isGivenMode = ({ role, video }: Wiring): boolean =>
  role === 'receiver' || (!!video && ['raster', 'stream'].includes(kindOf(video)));

/** Whether the pixel clock follows from what the lab chooses, and not from a board's known oscillator. */
export const isRateOurs = ({ boardHz }: Settings): boolean => boardHz === undefined;

/** Whether two rates differ by no more than this share. */
export const isNear = (a: number, b: number, share: number): boolean => Math.abs(a / b - 1) <= share;

function startingMode(
  { stated }: Request,
  parameters: Description['parameters'],
  isGiven: boolean,
  usual: string,
  pixelHz?: number,
): Pick<Answer, 'mode'> & { reason?: string } {
  if (stated.mode) return { mode: stated.mode, reason: 'as stated' };
  const named = modeOfParameters(parameters);
  if (named) return { mode: named.mode, reason: `from ${named.name}` };
  if (!isGiven) return {};
  const [fitting] = likeliestModes((mode) => Math.abs(ratioValue(mode.pixelClockHz) / (pixelHz ?? 0) - 1) < 0.01);
  return { mode: fitting ?? findMode(usual) };
}

/** A design with a clock for its link beside that for its pixels is meant for deep color, if its pixels are deep. */
function startingDepth({ index, video, clocks }: Wiring): ColorDepth {
  const hasBoth = ['pixel', 'tmds'].every((base) => clocks.some(({ rate }) => rate.of === base && rate.times <= 1));
  const bits = video && hasBoth ? componentsOf(index, video)[0][1].length : 8;
  return COLOR_DEPTHS.find((depth) => depth === bits && depth < 16) ?? 8;
}

export function startingSettings(request: Request, wiring: Wiring, { parameters }: Description): Settings {
  const { stated } = request;
  const { statedHz, video, follow, clocks, unsureResets } = wiring;
  const isGiven = isGivenMode(wiring);
  const format = stated.format ?? (video && video.luma ? 'ycbcr422' : 'rgb');
  const depth = stated.depth ?? (wiring.role === 'receiver' ? 8 : startingDepth(wiring));
  const [fast] = clocks.filter(
    ({ rate }) => rate.of === 'hz' && rate.times > 1e8 && wiring.laneBits < 10 && clocks.length === 1,
  );
  const clockParameter = parameterLike(
    Object.fromEntries(
      Object.entries(parameters).filter(([name]) => !clocks.some(({ parameter }) => parameter === name)),
    ),
    /(pix(el)?|clk|clock|video)_?(clk_?|clock_?)?(freq(uency)?|rate|[km]?hz)(_?[km]?hz)?$|^freq(uency)?$/,
  );
  const tmdsHz = statedHz.tmds ?? (fast && fast.rate.times / 5);
  const givenHz = statedHz.pixel ?? (tmdsHz && (tmdsHz * 8) / packingDepthOf(format, depth));
  const hasBoard = clocks.some(({ rate }) => rate.of === 'board');
  const namedHz = clockParameter && scaledInto(clockParameter.value, 1e6);
  // A parameter that is named for the pixels gives their rate, and any other that of the port.
  const pixelsInClock = /pix|video/i.test(clockParameter?.name ?? '') ? 1 : (video && video.perClock) || 1;
  const knownHz = givenHz ?? (hasBoard ? undefined : namedHz && namedHz * pixelsInClock);

  const namedFormat = stated.audioFormat ? undefined : audioFormatOfParameters(parameters);
  const knownFormat = stated.audioFormat ?? namedFormat?.format ?? (hasDsdPorts(wiring) ? 'one-bit' : undefined);
  const audioFormat = knownFormat ?? 'pcm';
  const usualMode = audioFormat === 'hbr' ? HBR_MODE : DEFAULT_MODE;
  const { stereo } = stated;
  const modeHz = knownHz && (knownHz * pixelsPerClockOf(format)) / (stereo === 'frame-packing' ? 2 : 1);
  const { mode, reason: modeReason } = startingMode(request, parameters, isGiven, usualMode, modeHz);
  const scrambles =
    wiring.role === 'receiver' && parameterLike(parameters, /^(de)?scrambl(e|ed|er|ing)(_(en|enable|on))?$/);
  const scrambling = stated.scrambling ?? (scrambles ? 'on' : 'auto');
  const rateParameter = parameterLike(
    parameters,
    /(aud(io)?|pcm|sample|sampling)_?(sample_?)?(rate|freq(uency)?|fs|k?hz)(_?k?hz)?$|^fs$/,
  );
  const namedRateHz = SAMPLE_RATES_HZ.find((rate) => rate === scaledInto(rateParameter?.value ?? 1, 8000));
  const sampleRateHz =
    audioFormat === 'hbr' ? USUAL_RATES_HZ.hbr : (statedHz.audio ?? stated.sampleRateHz ?? namedRateHz);
  const isToldMode = Object.values(follow).includes('vic');
  const hasPolarityPorts = Object.values(follow).includes('hSyncPolarity');
  const statedVideo = request.design.binding.video || {};
  const boardHz = statedHz.board ?? (hasBoard ? namedHz : undefined);
  const questions: Record<Question, unknown> = {
    mode: isGiven ? !modeReason && !isToldMode : !stated.mode && !knownHz && !boardHz,
    line: !isGiven && !stated.mode && !knownHz && !boardHz,
    clock: !knownHz && !boardHz && (!stated.mode || (stated.mode.vic > 0 && !stated.mode.name.includes('.'))),
    board: hasBoard && !boardHz,
    sampleRate: !sampleRateHz,
    serialRatio: clocks.some(({ rate }) => rate.of === 'serial'),
    depth: !stated.depth,
    format: !stated.format && !Object.values(follow).includes('format'),
    stereo: !stereo,
    audioFormat: !knownFormat,
    setup: true,
    latency: statedVideo.latency === undefined,
    origin: !statedVideo.origin,
    syncs: !statedVideo.syncs && !hasPolarityPorts,
    syncOrder: !statedVideo.hsync && video && video.hsync?.endsWith(']'),
    resets: unsureResets.length > 0,
    audioEnable:
      !(request.design.binding.audio || {}).strobe &&
      /(?<!clk|clock)_en(able)?$/.test(plainName((wiring.audio || {}).strobe ?? '')),
  };
  const pixelHz = knownHz ?? pixelHzOf(mode ?? (findMode(usualMode) as VideoMode), { format, stereo });
  return {
    mode:
      mode && mode.vic + mode.dmt === 0
        ? { ...mode, pixelClockHz: ratio(Math.round(modeHz || ratioValue(mode.pixelClockHz))) }
        : mode,
    ...{ format, depth, stereo, scrambling, pixelHz, boardHz, boardPerTmds: 1, serialRatio: 5, audioFormat },
    sampleRateHz: sampleRateHz ?? USUAL_RATES_HZ[audioFormat],
    latency: statedVideo.latency ?? 0,
    origin: statedVideo.origin ?? [0, 0],
    syncs: statedVideo.syncs ?? (hasPolarityPorts ? 'high' : 'wire'),
    areSyncsSwapped: false,
    flippedResets: [],
    open: (Object.keys(questions) as Question[]).filter((question) => questions[question]),
    reasons: {
      ...(mode && modeReason?.startsWith('from') && { mode: `The mode is ${mode.name}, ${modeReason}.` }),
      ...(!givenHz && namedHz && { clock: `The clock runs at ${formatHz(namedHz)}, from ${clockParameter.name}.` }),
      ...(namedFormat && { audioFormat: `The audio is ${audioFormat}, from ${namedFormat.name}.` }),
      ...(scrambles && !stated.scrambling && { scrambling: `The link is scrambled, from ${scrambles.name}.` }),
      ...(sampleRateHz &&
        sampleRateHz === namedRateHz && {
          sampleRate: `The sample rate is ${formatHz(sampleRateHz)}, from ${rateParameter?.name}.`,
        }),
    },
    guesses: [],
  };
}
