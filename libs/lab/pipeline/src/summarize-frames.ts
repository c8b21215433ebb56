// Between processes every byte costs, so a receiver sends each frame's CRC and line hashes in place of its video.
import { Comparison, FrameCollector, PictureChoice, type Reference } from '@hdmi-lab/checker';
import { sourceOfSentPort, type Stage, type StageContext } from '@hdmi-lab/dataflow';
import { NO_AUDIO, type FrameSummary } from '@hdmi-lab/streams';

const NO_PIXELS = new Uint8Array(0);
const NO_MEDIA = { kind: 'media', runs: new Float64Array(0), audio: NO_AUDIO, packets: [] } as const;
/** How often a checker hears from a sink that completes no frame, so that it can let go of what was sent. */
const SUMMARY_EVERY_CHARACTERS = 1 << 20;
/** With this many frames waiting for what was sent, more symbols are held back. */
const MAX_WAITING_FRAMES = 2;

/**
 * Wraps a receiver's stage. `pictured` is for a checker that saves pictures. The stage then takes what was sent too,
 * which the receiver never sees, and passes on the pixels of just those frames that will be saved.
 */
export function summarizingFrames(
  create: (context: StageContext) => Stage,
  context: StageContext,
  pictured?: Reference,
): Stage {
  const collector = new FrameCollector();
  const comparison = pictured && new Comparison({ ...pictured, audioSlots: 0 });
  const choice = new PictureChoice(true);
  let [reachedCharacter, toldCharacter] = [0, 0];
  collector.keepsPictures = comparison !== undefined;

  function tell(frames: FrameSummary[], pixels: Uint8Array = NO_PIXELS): void {
    const summary = { frames, openCharacter: collector.openCharacter };
    toldCharacter = collector.frames[0]?.startCharacter ?? reachedCharacter;
    context.emit('media', { ...NO_MEDIA, endCharacter: toldCharacter, pixels, summary });
  }

  function settle(): void {
    for (let frame; (frame = collector.frames[0]);) {
      const verdict = comparison ? comparison.judge(frame) : {};
      if (!verdict) break;
      const { lines = [], format, ...summary } = frame;
      if (comparison && choice.takes(verdict)) {
        context.emit('media', format);
        for (const line of lines) tell([], line);
      }
      collector.frames.shift();
      tell([summary]);
    }
    collector.keepsPictures &&= choice.wantsMore;
    comparison?.release(collector.unjudgedStarts, collector.reachedCharacter);
    if (collector.frames.length === 0 && reachedCharacter - toldCharacter >= SUMMARY_EVERY_CHARACTERS) tell([]);
  }

  const receiver = create({
    ...context,
    emit(port, message) {
      if (message.kind === 'format') collector.setFormat(message);
      if (message.kind !== 'media') return context.emit(port, message);
      collector.push(message);
      reachedCharacter = message.endCharacter;
      settle();
    },
  });
  return {
    get characters() {
      return receiver.characters;
    },
    isReady: (port) => port !== 'symbols' || collector.frames.length < MAX_WAITING_FRAMES,
    push(port, message) {
      if (message.kind !== 'sent') return receiver.push?.(port, message);
      comparison?.addSent(sourceOfSentPort(port), message);
      settle();
    },
    end(port) {
      if (port === 'symbols') return;
      comparison?.endSent(sourceOfSentPort(port));
      settle();
    },
    finish() {
      const result = receiver.finish();
      collector.finish();
      settle();
      tell([]);
      return result;
    },
  };
}
