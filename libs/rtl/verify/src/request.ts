// A scenario with a `design` section, taken apart into the design and what it is to be given.
import type { Job } from '@hdmi-lab/dataflow';
import { designOf, type Design } from '@hdmi-lab/design';
import {
  KeyError,
  readingOnly,
  resolveScenario,
  type FileReader,
  type ReceivingNode,
  type SinkSetup,
} from '@hdmi-lab/scenario';
import { builtInEdid, readEdidFile } from '@hdmi-lab/sideband';
import type { ScramblingChoice } from '@hdmi-lab/source';
import { MAX_ISLAND_PACKETS } from '@hdmi-lab/tmds';
import type { ColorDepth, PixelFormat, StereoStructure, VideoMode } from '@hdmi-lab/video';
import { isLoopRule } from './rules';

/** The one format that every display takes, and the quickest to simulate. */
export const DEFAULT_MODE = '640x480p60';
/** The quickest whose blanking has room for high-bit-rate audio. */
export const HBR_MODE = '1280x720p60';

export const AUDIO_FORMATS = ['pcm', 'compressed', 'hbr', 'one-bit'] as const;
export type AudioFormat = (typeof AUDIO_FORMATS)[number];

type Section = Readonly<Record<string, unknown>>;

/** A scenario as written, without its design. */
export interface Stimulus extends Section {
  readonly frames?: number;
  readonly video?: Section;
  readonly audio?: Section | false;
  readonly source?: Section;
  readonly sink?: Section;
  readonly faults?: readonly Section[];
}

export interface Request {
  readonly design: Design;
  readonly stimulus: Stimulus;
  readonly files: Job['files'];
  readonly name?: string;
  readonly seed: number;
  readonly sink: SinkSetup;
  /** The EDID that the scenario names. */
  readonly edid?: Uint8Array;
  /** The rules of the loop and of the analyzer. */
  readonly waive: readonly string[];
  /** What the scenario states. The rest is found from the design. */
  readonly stated: {
    readonly frames?: number;
    readonly mode?: VideoMode;
    readonly format?: PixelFormat;
    readonly depth?: ColorDepth;
    readonly stereo?: StereoStructure;
    readonly scrambling?: ScramblingChoice;
    readonly audioFormat?: AudioFormat;
    readonly sampleRateHz?: number;
  };
}

export function namesDesign(scenario: unknown): scenario is Section & { readonly design: unknown } {
  return typeof scenario === 'object' && scenario !== null && 'design' in scenario;
}

/** Gives the complaints of `work` the path of the design's section. */
export function withinDesign<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof KeyError ? new KeyError(['design', ...error.path], error.reason) : error;
  }
}

/** Checks all that can be checked without a simulator. */
export function checkStimulus(
  scenario: Section,
  readFile: FileReader,
): Omit<Request, 'design' | 'files'> & { characters: number } {
  const written: Stimulus = Object.fromEntries(
    Object.entries(scenario).filter(([key, value]) => key !== 'design' && value !== null),
  );
  for (const key of ['nodes', 'links', 'events', 'cec'])
    if (key in written) throw new KeyError([key], 'A design is verified on one plain link, so leave this out');
  for (const side of ['source', 'sink'] as const)
    if (written[side]?.device) throw new KeyError([side, 'device'], 'The design is the device, so leave this out');
  const waived: unknown = written.sink?.waive;
  const ownWaived = Array.isArray(waived) ? waived.filter(isLoopRule).map((rule) => rule.toLowerCase()) : [];
  const stimulus = Array.isArray(waived)
    ? { ...written, sink: { ...written.sink, waive: waived.filter((rule) => !isLoopRule(rule)) } }
    : written;

  const { frames, video, audio } = stimulus;
  const { format, pattern, sampleRate } = audio || {};
  const mayBeHbr = /^hbr$/i.test(String(format)) || /\.spdif$/i.test(String(pattern));
  const plain = {
    ...{ ...stimulus, frames: frames ?? 2, audio: audio ?? false },
    video: { mode: mayBeHbr ? HBR_MODE : DEFAULT_MODE, ...video },
    source: { maxIslandPackets: MAX_ISLAND_PACKETS, ...stimulus.source },
  };
  const { name, seed, nodes } = resolveScenario(plain, readFile);
  const { origin, sink } = nodes.find((node) => 'sink' in node) as ReceivingNode;
  const sound = origin.audio;
  if (format && (origin.linkMode === 'dvi' || sink.settings.dviOnly))
    throw new KeyError(['audio', 'format'], 'DVI carries no sound, so leave this out');
  const isFile = /\./.test(String(pattern ?? ''));
  const stated: Request['stated'] = {
    frames,
    mode: video?.mode === undefined ? undefined : origin.namedMode,
    format: video?.format === undefined ? undefined : origin.encoding.format,
    depth: video?.depth === undefined ? undefined : origin.depth,
    stereo: origin.stereo,
    scrambling: origin.settings.scrambling,
    audioFormat: format || isFile ? (sound?.carriage ?? (sound?.isCompressed ? 'compressed' : 'pcm')) : undefined,
    sampleRateHz: sampleRate || isFile ? sound?.clock.sampleRateHz : undefined,
  };
  const edidName = stimulus.sink?.edid as string | undefined;
  const edid =
    edidName === undefined ? undefined : (builtInEdid(edidName) ?? readEdidFile(readFile(edidName), edidName)[0]);
  return {
    stimulus,
    name,
    seed,
    sink,
    edid,
    waive: [...sink.waive, ...ownWaived],
    stated,
    characters: origin.timeline.characters,
  };
}

export function requestOf({ scenario, files }: Job): Request {
  if (!namesDesign(scenario)) throw new KeyError(['design'], 'This is missing');
  return {
    ...checkStimulus(scenario, readingOnly(files)),
    design: withinDesign(() => designOf(scenario.design, files)),
    files,
  };
}

const FOR_TRANSMITTERS: Readonly<Record<string, readonly string[] | true>> = {
  formatVersion: true,
  name: true,
  seed: true,
  frames: true,
  video: ['mode', 'format', 'depth', 'stereo'],
  audio: ['format', 'sampleRate'],
  source: ['scrambling'],
  sink: ['mode', 'waive', 'edid', 'bchCorrection'],
};

/** Most of a scenario describes our own source, which a transmitter takes the place of. */
export function refuseUnusedByTransmitter(stimulus: Stimulus): void {
  const reason = 'This has no effect on a design that is a transmitter, so leave it out';
  for (const [key, section] of Object.entries(stimulus)) {
    const allowed = FOR_TRANSMITTERS[key];
    if (!allowed) throw new KeyError([key], reason);
    const unused = allowed === true ? undefined : Object.keys(section ?? {}).find((inner) => !allowed.includes(inner));
    if (unused) throw new KeyError([key, unused], reason);
  }
}
