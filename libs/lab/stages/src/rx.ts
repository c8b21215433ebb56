import {
  announcedMode,
  announcedStereo,
  createAnalyzer,
  type CaptureFacts,
  type Coverage,
  type Finding,
  type InferredRate,
  type StreamFacts,
  type StreamPosition,
  type Watcher,
} from '@hdmi-lab/analyzer';
import type { ChannelStatus } from '@hdmi-lab/audio';
import { codecOf, HF_VSIF, isInfoFrame, PACKET_TYPES, packetTypeName, type PacketFields } from '@hdmi-lab/packets';
import { overlapsAny, type CharacterSpan, type SinkSetup } from '@hdmi-lab/scenario';
import { CharacterErrors, combineObservers, Receiver, type LockEvent, type MeasuredTiming } from '@hdmi-lab/sink';
import type { LinkMode } from '@hdmi-lab/streams';
import { pickTiming, type ColorDepth, type PixelEncoding, type StereoStructure, type Timing } from '@hdmi-lab/video';
import type { DeviceFailure } from '@hdmi-lab/device-protocol';
import { detailArtifact, type DetailTarget, WireInspector } from '@hdmi-lab/inspection';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { scdcStatusOf, type ScdcStatus } from './scdc-status';

export interface LockReport {
  /** For each lane, at the end. */
  readonly locked: readonly boolean[];
  /** Whether the lanes were deskewed at the end. */
  readonly aligned: boolean;
  readonly firstLockCharacter: number | null;
  readonly losses: number;
  /** What the aligner was adding to each lane at the end. */
  readonly laneDelayBits: readonly number[];
  /** The first 200 changes. */
  readonly events: readonly LockEvent[];
}

/** What a sink saw on the wire. */
export interface RxResult {
  readonly characters: number;
  readonly tmdsClockHz: number | null;
  /** How `tmdsClockHz` was found, if nothing stated it. */
  readonly inferredRate?: InferredRate;
  readonly mode: LinkMode;
  /** At the end. */
  readonly scrambled: boolean;
  /** Whether HDCP's signal was ever seen. Frames' CRCs are then those of noise. */
  readonly encrypted: boolean;
  readonly stereo: StereoStructure | null;
  readonly scdc: ScdcStatus;
  readonly timing: MeasuredTiming | null;
  /** The format that the InfoFrames name, with its standard timing on the link. */
  readonly announced: (Timing & { readonly name: string; readonly vic: number }) | null;
  readonly video: (PixelEncoding & { readonly packingDepth: ColorDepth; readonly dualLink: boolean }) | null;
  readonly lock: LockReport;
  /** By lane. */
  readonly symbolErrors: readonly number[];
  readonly packetCounts: Readonly<Record<string, number>>;
  readonly packetHash: number;
  /** The fields of the latest sound InfoFrame of each type, and of the latest GCP. */
  readonly infoFrames: Readonly<Record<string, PacketFields>>;
  readonly acr: { readonly n: number; readonly cts: number } | null;
  readonly channelStatus: ChannelStatus | null;
  readonly findings: readonly Finding[];
  readonly coverage: Coverage;
  /** Characters at which trouble began to show, for timing faults against. */
  readonly symptoms: readonly number[];
  /** The external program that stood as this sink, if one did. */
  readonly device?: string;
  /** Of that, or in a report, of one that stood as its source. */
  readonly deviceFailure?: DeviceFailure;
}

/** Makes an observer of a sink. `locate` gives the frame and line of a character that the sink has passed. */
export type ObserverFactory = (locate: (character: number) => StreamPosition) => Watcher;

export interface RxOptions extends SinkSetup {
  readonly excused?: readonly CharacterSpan[];
  /** Of a recording, and the number of its first character. */
  readonly capture?: CaptureFacts;
  readonly startCharacter?: number;
  readonly observe?: ObserverFactory;
  /** The detail for the HTML report is kept only with this. */
  readonly saveAs?: DetailTarget;
}

function infoFramesOf({ latest, forumVsif }: StreamFacts): Record<string, PacketFields> {
  const shown = [...latest]
    .filter(([type]) => isInfoFrame(type) || type === PACKET_TYPES.gcp)
    .sort(([a], [b]) => a - b);
  const fields = Object.fromEntries(
    shown.map(([type, packet]) => [packetTypeName(type), codecOf(type)?.parse(packet) ?? {}]),
  );
  return forumVsif ? { ...fields, hfVsif: HF_VSIF.parse(forumVsif) } : fields;
}

function announcedOf(facts: StreamFacts): RxResult['announced'] {
  const mode = announcedMode(facts);
  return mode ? { name: mode.name, vic: mode.vic, ...pickTiming(mode) } : null;
}

/** The sink core with the analyzer on it: from `symbols` to `media` and `audio`. */
export function createRxStage(
  { settings, waive, edids, excused = [], capture, startCharacter = 0, observe, saveAs }: RxOptions,
  context: StageContext,
): Stage {
  const analyzer = createAnalyzer({
    settings,
    waive,
    edids,
    isExcused: (character) => overlapsAny(excused, character),
    capture,
    startCharacter,
    onOccurrence: (rule, character) => inspector?.mark(rule, character),
  });
  const { facts, frames } = analyzer;
  const inspector: WireInspector | undefined =
    saveAs && new WireInspector(frames, saveAs.artifactPrefix === '', startCharacter);
  const guest = observe?.((character) => frames.locate(character)) ?? {};
  const errors = new CharacterErrors();
  const observer = combineObservers([analyzer.observer, errors, guest, inspector ?? {}]);
  const receiver: Receiver = new Receiver(
    settings,
    (message) => {
      if (message.kind === 'media') {
        analyzer.takeMedia(message);
        guest.onMedia?.(message);
      }
      context.emit(message.kind === 'audio' ? 'audio' : 'media', message);
    },
    observer,
  );

  return {
    state: observe || saveAs ? undefined : [receiver, analyzer.state, errors],
    get characters() {
      return receiver.characters;
    },
    push(_port, message) {
      if (message.kind !== 'symbols') return;
      inspector?.onAligned(message.links[0], message.startCharacter);
      analyzer.takeSymbols(message);
      receiver.push(message);
      inspector?.reach(receiver.characters);
    },
    finish(): RxResult {
      receiver.finish();
      const { characters, mode, laneDelayBits } = receiver;
      const { format, lock, firstLockCharacter } = facts;
      const locked = laneDelayBits.map((_, lane) => ((lock.lanes >> lane) & 1) === 1);
      const judged = analyzer.finish(characters);
      guest.onEnd?.(characters);
      if (saveAs && inspector)
        context.saveArtifact(...detailArtifact(saveAs, 'wire', inspector.finish(judged.findings)));
      return {
        characters,
        tmdsClockHz: facts.clockHz || null,
        ...(facts.inferredRate && { inferredRate: facts.inferredRate }),
        mode,
        scrambled: facts.isScrambled,
        encrypted: facts.wasEncrypted,
        stereo: announcedStereo(facts) ?? null,
        scdc: scdcStatusOf(facts, errors.counts, settings.tmdsConfigAt?.(characters)),
        timing: facts.meter.timing,
        announced: announcedOf(facts),
        video: format ? { ...format.encoding, packingDepth: format.packingDepth, dualLink: format.dualLink } : null,
        lock: {
          locked,
          aligned: lock.aligned,
          firstLockCharacter,
          losses: facts.lockLosses,
          laneDelayBits,
          events: facts.lockEvents,
        },
        symbolErrors: facts.symbolErrors,
        packetCounts: facts.packetCounts,
        packetHash: facts.packetHash,
        infoFrames: infoFramesOf(facts),
        acr: facts.acr ?? null,
        channelStatus: facts.channelStatus ?? null,
        ...judged,
      };
    },
  };
}
