// The rest of the cable in a report: what each sender chose and why, the events, the pass-throughs, and CEC.
import { ratioValue } from '@hdmi-lab/ratios';
import {
  inputOf,
  sourceAt,
  timeAtCharacter,
  type ResolvedNode,
  type Segment,
  type SidebandPlan,
  type Topology,
} from '@hdmi-lab/scenario';
import { DEBOUNCE_US, type CecHistory, type HeacHistory, type Interval, type Output } from '@hdmi-lab/sideband';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import { frameBufferId, type NodeResults } from '@hdmi-lab/dataflow';
import type { FrameBufferResult } from '@hdmi-lab/stages';
import type { SinkResults } from './sink-results';

/** Times count from when the cables were first plugged in. An end is null if nothing came to end it. */
interface IntervalReport {
  readonly startMs: number;
  readonly endMs: number | null;
}

export interface OutputReport extends IntervalReport, Omit<Output, 'mode'> {
  readonly mode: string;
  readonly tmdsClockHz: number;
  readonly scrambled: boolean;
  readonly startCharacter: number;
  readonly firstFrame: number;
  readonly frames: number;
  readonly reasons: readonly string[];
}

export interface SenderReport {
  readonly name: string;
  /** The node that answers it on DDC. */
  readonly peer: string;
  readonly fiveVolts: readonly IntervalReport[];
  readonly hpdHigh: readonly IntervalReport[];
  readonly ddcTransactions: number;
  readonly outputs: readonly OutputReport[];
}

export interface EventReport {
  /** `plug` is the start of the run. */
  readonly type: string;
  readonly node: string;
  readonly timeMs: number;
  /** False if the sender never noticed. */
  readonly interrupted: boolean;
  /** To the first pixel of the first new frame that is right, and to the first sample; null if none came before the next restart. */
  readonly sinks: readonly {
    readonly name: string;
    readonly pictureMs: number | null;
    readonly soundMs: number | null;
  }[];
}

export interface PassThroughReport {
  readonly name: string;
  readonly frames: Omit<FrameBufferResult, 'inputClocksHz' | 'soundStarts'>;
  /** One for each change of rate, the first rate included. */
  readonly reconfigurations: readonly { readonly tmdsClockHz: number; readonly oversampling: number }[];
  /** At the end: the board's LEDs 0 to 2, 3 and 7. */
  readonly leds: {
    readonly rxLocked: readonly boolean[];
    readonly rxOversampling: boolean;
    readonly txOversampling: boolean;
  };
}

export interface SidebandReport {
  readonly senders: readonly SenderReport[];
  readonly events: readonly EventReport[];
  readonly passThroughs: readonly PassThroughReport[];
  readonly cec: Pick<CecHistory, 'devices' | 'activeSource' | 'onScreen' | 'settledUs' | 'frames'> | null;
  /** Where CEC devices have the audio return channel or the Ethernet channel. */
  readonly heac?: { readonly arc: readonly Omit<HeacHistory['arc'][number], 'runs'>[] } & Pick<
    HeacHistory,
    'hecActive'
  >;
}

const toMs = (timeUs: number): number => Math.round(timeUs) / 1000;

function intervalOf({ startUs, endUs }: Interval): IntervalReport {
  return { startMs: toMs(startUs), endMs: endUs === Infinity ? null : toMs(endUs) };
}

function outputOf(segment: Segment): OutputReport {
  const { setup, startCharacter, firstFrame, frames, reasons } = segment;
  const { mode, linkMode, packing, encoding, depth, audio, clockHz } = setup;
  return {
    ...intervalOf(segment),
    ...{ mode: mode.name, linkMode, dualLink: packing.dualLink, format: encoding.format, depth },
    audio: audio ? { channels: audio.slots.length, sampleRate: audio.clock.sampleRateHz, bits: audio.bits } : null,
    ...{ tmdsClockHz: ratioValue(clockHz), scrambled: setup.isScrambled, startCharacter, firstFrame, frames, reasons },
  };
}

export function nodeNamed({ nodes }: Topology, name: string): ResolvedNode {
  return nodes.find((node) => node.name === name) as ResolvedNode;
}

/** What comes into a receiving node. */
export function segmentsInto(node: ResolvedNode): readonly Segment[] {
  return inputOf(node).origin.segments ?? [];
}

function eventOf(
  event: Omit<EventReport, 'timeMs' | 'interrupted' | 'sinks'> & { readonly timeUs: number },
  sender: ResolvedNode,
  downstream: readonly SinkResults[],
  topology: Topology,
  results: NodeResults,
): EventReport {
  const { type, node, timeUs } = event;
  const { segments = [] } = sender.origin;
  const interrupted = !segments.some(({ startUs, endUs }) => startUs < timeUs && endUs > timeUs + DEBOUNCE_US + 1);
  const [resumed, next] = interrupted ? segments.filter(({ startUs }) => startUs >= timeUs) : [];
  const sinks = downstream.map(({ name, checker: { frames, soundStarts } }) => {
    const { origin, route } = inputOf(nodeNamed(topology, name));
    const isRouted = route.selections.some(({ source }) => source === sender.name);
    const delayToFirst = (characters: readonly number[]): number | null => {
      const firstUs = characters
        .filter((character) => !isRouted || sourceAt(route, character) === sender.name)
        .map((character) => timeAtCharacter(origin.segments ?? [], character))
        .find((candidateUs) => resumed && candidateUs >= resumed.startUs && candidateUs < (next?.startUs ?? Infinity));
      return firstUs === undefined ? null : toMs(firstUs - timeUs);
    };
    const fresh = frames.filter(
      ({ status, frame = -1 }, index) => status === 'match' && frame >= 0 && frame !== frames[index - 1]?.frame,
    );
    // A pass-through fills a gap with silence, which is not yet sound.
    const buffered = results.get(frameBufferId(route.selections[0].source)) as FrameBufferResult | undefined;
    const sounds = buffered && soundStarts.length > 0 ? buffered.soundStarts : soundStarts;
    return { name, pictureMs: delayToFirst(fresh.map(({ character }) => character)), soundMs: delayToFirst(sounds) };
  });
  return { type, node, timeMs: toMs(timeUs), interrupted, sinks };
}

function passThroughOf(
  node: ResolvedNode & { type: 'pass-through' },
  { rx }: SinkResults,
  results: NodeResults,
): PassThroughReport {
  const { inputClocksHz, stored, sent, dropped, repeated, blank } = results.get(
    frameBufferId(node.name),
  ) as FrameBufferResult;
  const oversamplingAt = (clockHz: number): number => Math.ceil((node.minRateMbps * 1e6) / (SYMBOL_BITS * clockHz));
  const last = node.origin.segments?.at(-1);
  return {
    name: node.name,
    frames: { stored, sent, dropped, repeated, blank },
    reconfigurations: inputClocksHz.map((tmdsClockHz) => ({ tmdsClockHz, oversampling: oversamplingAt(tmdsClockHz) })),
    leds: {
      rxLocked: rx.lock.locked,
      rxOversampling: rx.tmdsClockHz !== null && oversamplingAt(rx.tmdsClockHz) > 1,
      txOversampling: last !== undefined && !last.isCut && oversamplingAt(ratioValue(last.setup.clockHz)) > 1,
    },
  };
}

/** `after` gives the receivers that a node's signal reaches. */
export function sidebandReportOf(
  topology: Topology,
  { cables, events, cec }: SidebandPlan,
  results: NodeResults,
  observed: readonly SinkResults[],
  after: (sender: string) => SinkResults[],
): SidebandReport {
  const sources = topology.nodes.filter(({ type }) => type === 'source');
  const plugs = sources.map(({ name }) =>
    eventOf({ type: 'plug', node: name, timeUs: 0 }, nodeNamed(topology, name), after(name), topology, results),
  );
  const later = events.map(({ section: { type }, node, timeUs }) => {
    const isSignaledByHpd = type === 'new-edid' || type === 'reset';
    const sender = (isSignaledByHpd && cables.find(({ peer }) => peer === node)?.sender) || node;
    return eventOf({ type, node, timeUs }, nodeNamed(topology, sender), after(sender), topology, results);
  });
  return {
    senders: cables.map(({ sender, peer, fiveVolts, hpdHigh, connections, scdc }) => ({
      name: sender,
      peer,
      fiveVolts: fiveVolts.map(intervalOf),
      hpdHigh: hpdHigh.map(intervalOf),
      ddcTransactions: connections.reduce(
        (sum, { read }) => sum + read.transactions.length,
        scdc?.transactions.length ?? 0,
      ),
      outputs: (nodeNamed(topology, sender).origin.segments ?? []).map(outputOf),
    })),
    events: [...plugs, ...later],
    passThroughs: observed.flatMap((sink) => {
      const node = nodeNamed(topology, sink.name);
      return node.type === 'pass-through' ? passThroughOf(node, sink, results) : [];
    }),
    ...(cec?.heac && { heac: { ...cec.heac, arc: cec.heac.arc.map((session) => ({ ...session, runs: undefined })) } }),
    cec: cec
      ? {
          devices: cec.devices,
          activeSource: cec.activeSource,
          onScreen: cec.onScreen,
          settledUs: cec.settledUs,
          frames: cec.frames,
        }
      : null,
  };
}
