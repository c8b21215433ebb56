import { regeneratedRateHz, SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import { entries } from '@hdmi-lab/ledger';
import { hex } from '@hdmi-lab/phrasing';
import { ratioValue } from '@hdmi-lab/ratios';
import { MAX_FRAMES } from '@hdmi-lab/scenario';
import type { AudioBatch } from '@hdmi-lab/streams';
import {
  AudioRecorder,
  BitstreamRecorder,
  Comparison,
  FrameCollector,
  RunningCrc,
  type AudioCheck,
  type FrameCheck,
  type FrameVerdict,
  type ReceivedAudio,
  type ReceivedBitstream,
  type Reference,
} from '@hdmi-lab/checker';
import { MediaSaver, type DetailTarget } from '@hdmi-lab/inspection';
import { sourceOfSentPort, type Stage, type StageContext } from '@hdmi-lab/dataflow';

/** With this much received and still waiting for what was sent, more is held back. */
const MAX_WAITING = { frames: 2, samples: 65_536 };

export interface FrameReport extends Partial<FrameVerdict> {
  readonly crc32: string;
  readonly width: number;
  readonly height: number;
  /** Of the first pixel. */
  readonly character: number;
  readonly muted?: true;
  /** The artifact that shows it. */
  readonly picture?: string;
}

export interface CheckResult {
  /** The complete ones, up to the most that a scenario can ask for. */
  readonly frames: readonly FrameReport[];
  readonly frameCount: number;
  /** Of all the frames' CRCs, listed or not. */
  readonly framesCrc32: number;
  readonly audio: (ReceivedAudio & { readonly recording?: string; readonly bitstream?: ReceivedBitstream }) | null;
  /** The first sample after each start of the TMDS clock. */
  readonly soundStarts: readonly number[];
  /** Null when nothing is known of what was sent. */
  readonly check: { readonly frames: FrameCheck; readonly audio: AudioCheck } | null;
}

export interface CheckOptions {
  readonly reference?: Reference;
  /** Pictures and sound are saved only with this. */
  readonly saveAs?: DetailTarget;
}

/** The standard rate nearest to what N and CTS say. With no TMDS clock to go by, N's usual values tell. */
function playbackRateHz({ acr, clockHz }: AudioBatch): number | undefined {
  const last = acr.at(-1);
  if (!last) return undefined;
  const rateHz =
    regeneratedRateHz(ratioValue(clockHz), last.n, last.cts) ||
    (last.n % 49 === 0 ? (last.n / 6272) * 44100 : (last.n * 1000) / 128);
  return SAMPLE_RATES_HZ.reduce((a, b) => (Math.abs(b - rateHz) < Math.abs(a - rateHz) ? b : a));
}

/** What a frame adds to `framesCrc32`. */
function bytesOf({ crc32, width, height, character }: FrameReport): Uint8Array {
  return Buffer.from(JSON.stringify({ crc32, width, height, character }));
}

export function framesCrc32Of(frames: readonly FrameReport[]): number {
  const crc = new RunningCrc();
  for (const frame of frames) crc.add(bytesOf(frame));
  return crc.value;
}

/** The checker. It takes a sink's `media` and `audio`, and from each source that the sink may show, what was sent. */
export function createCheckStage({ reference, saveAs }: CheckOptions, context: StageContext): Stage {
  const saver = saveAs && new MediaSaver(saveAs, reference?.sources, context);
  const collector = new FrameCollector();
  const recorder = new AudioRecorder(saver !== undefined);
  const bitstreams = new BitstreamRecorder(saver !== undefined);
  const comparison = reference && new Comparison(reference);
  const frames = entries<FrameReport>();
  const framesCrc = new RunningCrc();
  const soundStarts: number[] = [];
  const state = { isSounding: false, frameCount: 0, characters: 0, sampleRateHz: 48000 };
  collector.keepsPictures = saver !== undefined;

  function saveBitstream(): string | undefined {
    if (!saveAs) return undefined;
    const { extension, bytes } = bitstreams.file(state.sampleRateHz);
    const name = `${saveAs.artifactPrefix}audio.${extension}`;
    context.saveArtifact(name, bytes);
    return name;
  }

  function settle(): void {
    for (let frame; (frame = collector.frames[0]); collector.frames.shift()) {
      const verdict = comparison ? comparison.judge(frame) : {};
      if (!verdict) break;
      const picture = saver?.takeFrame(frame, verdict);
      const report = {
        crc32: hex(frame.crc32, 8),
        width: frame.width,
        height: frame.height,
        character: frame.startCharacter,
      };
      if (state.frameCount++ < MAX_FRAMES)
        frames.push({ ...report, ...verdict, ...(frame.isMuted && { muted: true }), ...(picture && { picture }) });
      framesCrc.add(bytesOf(report));
    }
    collector.keepsPictures = saver?.wantsPictures ?? false;
    comparison?.release(collector.unjudgedStarts, collector.reachedCharacter);
  }

  return {
    state: saver ? undefined : [state, collector, recorder, bitstreams, comparison, frames, framesCrc, soundStarts],
    get characters() {
      return state.characters;
    },
    isReady(port) {
      if (port === 'media') return collector.frames.length < MAX_WAITING.frames;
      return port !== 'audio' || (comparison?.waitingSamples ?? 0) < MAX_WAITING.samples;
    },
    push(port, message) {
      if (message.kind === 'format') return collector.setFormat(message);
      if (message.kind === 'audio') {
        state.sampleRateHz = playbackRateHz(message) ?? state.sampleRateHz;
        const hasSamples = message.audio.characters.length > 0;
        if (hasSamples && !state.isSounding) soundStarts.push(message.audio.characters[0]);
        state.isSounding = hasSamples || (state.isSounding && (!comparison || message.clockHz.numerator > 0));
        recorder.add(message.audio);
        bitstreams.add(message);
        return comparison?.addAudio(message);
      }
      if (message.kind === 'sent') comparison?.addSent(sourceOfSentPort(port), message);
      if (message.kind === 'media') {
        collector.push(message);
        state.characters = message.endCharacter;
      }
      settle();
    },
    end(port) {
      if (port === 'media') collector.finish();
      else if (port === 'audio') comparison?.endAudio();
      else comparison?.endSent(sourceOfSentPort(port));
      settle();
    },
    finish(): CheckResult {
      const received = recorder.finish();
      const bitstream = bitstreams.summary;
      // Played as PCM, a bitstream is loud noise, so it gets no WAV file.
      const recording =
        saver?.finish(bitstream ? new AudioRecorder(false) : recorder, state.sampleRateHz) ??
        (bitstream && saveBitstream());
      const audio = received && { ...received, ...(bitstream && { bitstream }), ...(recording && { recording }) };
      return {
        frames,
        frameCount: state.frameCount,
        framesCrc32: framesCrc.value,
        audio,
        soundStarts,
        check: comparison ? { frames: comparison.frames, audio: comparison.audio } : null,
      };
    },
  };
}
