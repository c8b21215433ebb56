import { kindOf } from '@hdmi-lab/binding';
import type { SinkReport } from '@hdmi-lab/verdict';
import { linkModeOf, packingDepthOf, TIMING_KEYS } from '@hdmi-lab/video';
import type { LoopLog } from './loop-log';
import type { AudioFormat } from './request';
import type { Session } from './session';
import { isScrambled, linkDepthOf, type Settings } from './settings';

/** Holds what came out of a design against the formats that it was given or that the user stated. */
export function judgeFormat(sink: SinkReport, session: Session, settings: Settings, log: LoopLog): void {
  if (!sink.timing || sink.frames.length === 0) return;
  judgeTiming(sink, session, settings, log);
  if (session.main.wiring.role === 'receiver') return;
  judgeAnnounced(sink, session, settings, log);
  if (!sink.encrypted) judgeAudioFormat(sink, session, settings, log);
}

function judgeTiming(
  { timing, video, frames, encrypted }: SinkReport,
  { request, main }: Session,
  settings: Settings,
  log: LoopLog,
): void {
  const { wiring } = main;
  const isReceiver = wiring.role === 'receiver';
  const named = isReceiver || (wiring.video && kindOf(wiring.video) === 'raster') ? settings.mode : request.stated.mode;
  if (!named || !timing) return;
  if (encrypted && linkDepthOf(settings) !== video?.packingDepth)
    return log.skip('loop.timing', 'the depth of an encrypted link cannot be read');
  const mode = linkModeOf(named, (!encrypted && video?.format) || settings.format, settings.stereo);
  const wanted = isReceiver && settings.syncs === 'high' ? { ...mode, hSyncPolarity: '+', vSyncPolarity: '+' } : mode;
  const keys = TIMING_KEYS.filter((key) => (timing[key] ?? wanted[key]) !== wanted[key]);
  const list = (of: Partial<Record<(typeof keys)[number], unknown>>): string =>
    keys.map((key) => `${key} ${of[key]}`).join(', ');
  log.check('loop.timing', frames.length);
  if (keys.length > 0)
    log.raise('loop.timing', frames[0].character, () => ({
      measured: list(timing),
      expected: `${list(wanted)}, as in ${mode.name}`,
    }));
}

function judgeAnnounced(sink: SinkReport, { request: { stated } }: Session, settings: Settings, log: LoopLog): void {
  const compare = (measured: string, expected: string): void => {
    log.check('loop.format');
    if (measured !== expected) log.raise('loop.format', sink.frames[0].character, () => ({ measured, expected }));
  };
  const linkOf = (scrambles: boolean): string => `a ${scrambles ? 'scrambled' : 'plain'} link`;
  if (stated.scrambling) compare(linkOf(sink.scrambled), linkOf(isScrambled(settings)));
  const { video } = sink;
  if (!video || sink.encrypted) return;
  if (stated.stereo) compare(sink.stereo ?? '2D', stated.stereo);
  const depth = stated.depth ? packingDepthOf(video.format, stated.depth) : video.packingDepth;
  if (stated.format ?? stated.depth)
    compare(`${video.format} at ${video.packingDepth} bits`, `${stated.format ?? video.format} at ${depth} bits`);
}

const AUDIO_PHRASES: Readonly<Record<AudioFormat, string>> = {
  pcm: 'sample packets whose channel status says PCM',
  compressed: 'sample packets whose channel status says not PCM',
  hbr: 'HBR packets whose channel status says not PCM',
  'one-bit': 'one-bit packets',
};

/** Undefined until the channel status has come. */
function audioOnWire({ packetCounts: counts, audio }: SinkReport): string | undefined {
  const { audioSample = 0, hbr = 0, oneBitAudio = 0 } = counts;
  if (oneBitAudio > audioSample + hbr) return AUDIO_PHRASES['one-bit'];
  const isPcm = audio?.channelStatus?.pcm;
  if (isPcm === undefined) return undefined;
  if (hbr <= audioSample) return AUDIO_PHRASES[isPcm ? 'pcm' : 'compressed'];
  return isPcm ? 'HBR packets whose channel status says PCM' : AUDIO_PHRASES.hbr;
}

function judgeAudioFormat(sink: SinkReport, { request, main }: Session, settings: Settings, log: LoopLog): void {
  const { audio } = main.wiring;
  const isStated = request.stated.audioFormat !== undefined;
  if (!isStated && !(audio && (audio.channels ?? audio.data) && audio.compare !== false)) return;
  const measured = audioOnWire(sink) ?? (isStated && !sink.audio ? 'no sound' : undefined);
  if (!measured) return;
  log.check('loop.audio-format');
  const expected = AUDIO_PHRASES[settings.audioFormat];
  const remedy = !isStated && measured === AUDIO_PHRASES.compressed ? ', or else --audio-format compressed' : '';
  if (measured !== expected)
    log.raise('loop.audio-format', sink.frames[0].character, () => ({ measured, expected: expected + remedy }));
}
