import { TICKS_PER_SAMPLE, ticksPerSampleOf } from '@hdmi-lab/audio';
import { deriveSeed } from '@hdmi-lab/random';
import { ratioValue } from '@hdmi-lab/ratios';
import type { Timeline } from '@hdmi-lab/impairments';
import { fillCharactersOf, packetsPerWindow, scramblesAt } from '@hdmi-lab/source';
import { Raster, Packing } from '@hdmi-lab/video';
import type { FrameRanges } from '../schema/audio';
import type { NodeSection } from '../schema/scenario';
import { resolveAudio } from './audio';
import { refuse, type NodeContext } from './context';
import { resolveHdmi2InfoFrames, resolveInfoFrames, resolveUserPackets } from './packets';
import { resolveParameters } from './parameters';
import { placeOf } from './place';
import type { RunExtent, SourceSetup } from './source-setup';
import { resolveVideo, type VideoChoice } from './video';

export type SourceNode = Omit<Extract<NodeSection, { type: 'source' }>, 'video'> & { readonly video: VideoChoice };

const LEAD_IN = { pixels: 4096, lines: 4, pixelsPerRepeater: 1024, linesPerRepeater: 3 };
const TAIL = { pixels: 4096, pixelsPerRepeater: 512 };
/** After the first VSYNC, so that the Audio InfoFrame is out before the first sample. */
const AUDIO_DELAY_CHARACTERS = 400;
/** In the vertical blanking, from a packet's being due to its leaving the next sink. */
const PACKET_DELAY_CHARACTERS = 512;

function timelineOf(raster: Raster, packing: Packing, firstFrame: number): Timeline {
  const { mode, extent, hTotal, height } = raster;
  const scale = packing.groupCharacters / packing.groupPixels;
  return {
    characterAt: ({ character, frame = 0, line = 0, pixel = 0 }) =>
      character ?? Math.max(0, packing.characterOf(raster.pixelAt(frame - firstFrame, line, pixel))),
    placeOf: (character) => placeOf(raster, packing, firstFrame, character),
    charactersIn: ({ frames = 0, lines = 0, characters = 0 }) =>
      Math.max(1, Math.round((frames * raster.framePixels + lines * hTotal) * scale) + characters),
    frameStart: (frame) => packing.characterOf(raster.frameStart(frame - firstFrame)),
    pictureFrom: packing.characterOf(raster.pixelAt(0, 0, 0)),
    pictureTo: packing.characterOf(raster.pixelAt(extent.frames - 1, height - 1, mode.hActive)),
    characters: packing.characterOf(raster.lines * hTotal),
  };
}

/** Refuses audio, or packets, that would come faster than the blanking of an active line can carry them away. */
function checkCapacity(
  { raster, mode, packing, clockHz, audio, packets, settings }: SourceSetup,
  context: NodeContext,
): void {
  const lineCharacters = (raster.hTotal * packing.groupCharacters) / packing.groupPixels;
  const blanking = packing.characterOf(raster.hTotal - mode.hActive) - packing.originCharacter - Number(packing.isDeep);
  const room = packetsPerWindow(blanking, settings.maxIslandPackets, settings.symbolsPerClock);
  const sampleRateHz = audio ? audio.clock.sampleRateHz * (1 + audio.clock.offsetPpm / 1e6) : 0;
  const audioPerSecond = audio
    ? (sampleRateHz * TICKS_PER_SAMPLE) /
        ticksPerSampleOf(audio.carriage) /
        (audio.layout === 0 ? (audio.samplesPerPacket ?? 4) : 1) +
      (TICKS_PER_SAMPLE * sampleRateHz) / audio.n
    : 0;
  const audioNeed = (audioPerSecond * lineCharacters) / ratioValue(clockHz);
  // What comes no more than once a field can wait for the vertical blanking.
  const frequent = packets.filter(({ everyCharacters }) => everyCharacters < lineCharacters * mode.vActive);
  const need = frequent.reduce((sum, { everyCharacters }) => sum + lineCharacters / everyCharacters, audioNeed);
  if (need <= room) return;
  const numbers = `needs ${need.toFixed(2)} packets a line, but the ${blanking} blanking characters of a ${mode.name} line hold ${room}`;
  if (audio && audioNeed > room)
    refuse(
      context,
      ['audio'],
      `${audio.slots.length}-channel audio at ${audio.clock.sampleRateHz} Hz ${numbers}. Lower the rate or the channels, or set \`audio: false\``,
    );
  refuse(context, ['source', 'packets'], `With these the source ${numbers}`);
}

/** By how many characters a run is too short for its last sample, which may wait for a packet that never fills. */
function shortfallOf({ audio, timeline }: SourceSetup, repeaters: number): number {
  if (!audio) return 0;
  const delay = fillCharactersOf(audio) + (1 + repeaters) * PACKET_DELAY_CHARACTERS;
  return Math.max(0, audio.endCharacter + delay - timeline.characters);
}

export function resolveSource(node: SourceNode, extent: RunExtent, context: NodeContext): SourceSetup {
  const tailPixels = TAIL.pixels + extent.repeaters * TAIL.pixelsPerRepeater;
  const setup = resolveWithTail(node, extent, tailPixels, context);
  const shortfall = shortfallOf(setup, extent.repeaters);
  // A line is added for the one that the tail was rounded up by.
  return shortfall === 0 ? setup : resolveWithTail(node, extent, tailPixels + shortfall + setup.raster.hTotal, context);
}

function resolveWithTail(
  node: SourceNode,
  { seed, frames, repeaters, start = { character: 0, frame: 0 } }: RunExtent,
  tailPixels: number,
  context: NodeContext,
): SourceSetup {
  const { source } = node;
  const parameters = resolveParameters(source, context, 'source');
  const video = resolveVideo(node.video, source, parameters.deepColor, context);
  const packing = new Packing(video.packing.depth, video.packing.dualLink, start.character);
  const fromStart = (ranges: FrameRanges): FrameRanges =>
    ranges.map((range) => ({ ...range, frame: range.frame - start.frame }));
  const raster = new Raster(video.mode, {
    frames,
    leadInPixels: LEAD_IN.pixels + repeaters * LEAD_IN.pixelsPerRepeater,
    leadInLines: LEAD_IN.lines + repeaters * LEAD_IN.linesPerRepeater,
    tailPixels,
  });
  const timeline = timelineOf(raster, packing, start.frame);

  const hasIslands = source.mode === 'hdmi' && parameters.auxiliary;
  const sender = source.mode === 'dvi' ? 'DVI' : 'A source without `auxiliary`';
  for (const key of ['avmute', 'packets', 'info_avi', 'info_vsi', 'audio_info_ai', 'hdr', 'hfVsif'] as const) {
    const value = source[key] ?? 'off';
    const isAsked = Array.isArray(value) ? value.length > 0 : value !== 'default' && value !== 'off';
    if (isAsked && !hasIslands) refuse(context, ['source', key], `${sender} sends no packets`);
  }
  if (video.stereo && !hasIslands) refuse(context, ['video', 'stereo'], `${sender} has no InfoFrame to announce 3D by`);
  const hasAudio = hasIslands && parameters.audio;
  if (node.audio && !hasAudio)
    context.note(
      `${hasIslands ? 'A source without `audio`' : sender} carries no audio, so ${context.name} sends none.`,
    );

  const [from, to] = [0, frames].map((frame) => timeline.frameStart(start.frame + frame) + AUDIO_DELAY_CHARACTERS);
  const audio =
    node.audio && hasAudio
      ? resolveAudio(
          { ...node.audio, mute: fromStart(node.audio.mute) },
          video.clockHz,
          { from, to },
          parameters.eightChannels ? 8 : 2,
          context,
        )
      : undefined;
  const { symbolsPerClock, auxiliary } = parameters;
  const infoFrames = [
    ...resolveInfoFrames(source, video, audio, context),
    ...resolveHdmi2InfoFrames(source, video, context),
  ];
  // An object that opens with a spread gets a new hidden class each time, and each case would compile the stages anew.
  const setup: SourceSetup = {
    linkMode: source.mode,
    ...video,
    packing,
    device: source.device,
    raster,
    timeline,
    seed: video.isPatternRandom ? deriveSeed(seed, 'pattern', context.name) + start.frame : 0,
    audio,
    avmute: fromStart(source.avmute),
    packets: resolveUserPackets(source.packets, timeline, timeline.frameStart(frames), context),
    isScrambled: scramblesAt(video.clockHz, source.scrambling),
    settings: {
      symbolsPerClock,
      auxiliary,
      scrambling: source.scrambling,
      maxIslandPackets: source.maxIslandPackets,
      infoFrames,
      audio,
    },
  };
  checkCapacity(setup, context);
  return setup;
}
