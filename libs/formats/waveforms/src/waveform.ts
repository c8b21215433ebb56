// A run's ports as a VCD file, for a window of the run.
import { TICKS_PER_SAMPLE } from '@hdmi-lab/audio';
import { LabError } from '@hdmi-lab/errors';
import { ratioValue } from '@hdmi-lab/ratios';
import { createVcdWriter } from '@hdmi-lab/captures';
import {
  allLanesOf,
  Fifo,
  laneBits,
  portWidths,
  secondLinkOutputs,
  type PortParameters,
  SinkView,
  SourceView,
  tmdsOutputs,
} from '@hdmi-lab/ports';
import type { CharacterSpan, ReceivingNode, SourceSetup, Topology } from '@hdmi-lab/scenario';
import { completeParameters, type Message, type SymbolBatch } from '@hdmi-lab/streams';
import { type Job, type RunHooks, runPlan, stageId } from '@hdmi-lab/dataflow';
import { planTopology, topologyOf, wireInto } from '@hdmi-lab/pipeline';
import { MAX_TMDS_CLOCK_HZ } from '@hdmi-lab/tmds';
import type { Report } from '@hdmi-lab/verdict';

export interface WaveformOptions {
  readonly path: string;
  /** The first and last frame. Frame 0 unless given. */
  readonly frames?: readonly [number, number];
  /** Lines as faults count them, in the first and last of those frames. Without this, the whole frames. */
  readonly lines?: readonly [number, number];
  /** Of a topology; the last unless given. The source shown is the one that it shows first. */
  readonly sink?: string;
}

/** A sink reports a packet, or a group of deep color, only when it has all of it. */
const SETTLING_CHARACTERS = 8;
type Signals = Readonly<Record<string, number | bigint>>;

function windowOf(
  { raster, packing, timeline }: SourceSetup,
  { frames = [0, 0], lines }: WaveformOptions,
  clockCharacters: number,
): CharacterSpan {
  const [from, to] = lines
    ? [
        raster.pixelAt(frames[0], lines[0], -raster.hStart),
        raster.pixelAt(frames[1], lines[1], raster.hTotal - raster.hStart),
      ]
    : [raster.frameStart(frames[0]), raster.frameStart(frames[1] + 1)];
  if (frames[1] >= raster.extent.frames || to <= from || packing.characterOf(from) >= timeline.characters) {
    throw new LabError(
      'input',
      `the window for --vcd is outside the run, which has frames 0 to ${raster.extent.frames - 1} of ${raster.vTotal} lines`,
    );
  }
  // Both ends lie on a clock of either core.
  const onClock = (pixel: number): number => clockCharacters * Math.floor(packing.characterOf(pixel) / clockCharacters);
  return { from: onClock(from), to: onClock(to) };
}

/** The characters of a wire that lie in the window, each with the lanes that had no lock. */
class WireTap {
  private readonly words = new Fifo<number>();
  private readonly lost = new Fifo<number>();
  lostLanes = 0;

  constructor(
    private readonly window: CharacterSpan,
    private readonly link: number,
  ) {}

  take({ links, startCharacter, lostLanes }: SymbolBatch): void {
    for (const word of links[this.link].subarray(
      Math.max(0, this.window.from - startCharacter),
      Math.max(0, this.window.to - startCharacter),
    )) {
      this.words.push(word);
      this.lost.push(lostLanes);
    }
  }

  next(count: number): number[] {
    return Array.from({ length: count }, () => {
      this.lostLanes = this.lost.shift() ?? 0;
      return this.words.shift() ?? 0;
    });
  }
}

interface Scope {
  readonly name: string;
  readonly parameters: PortParameters;
  readonly core: 'source' | 'sink';
  /** The signals of the clock that ends at a character. Each call has the same ones, in the same order. */
  tick(endCharacter: number): Signals;
}

function createScopeWriter(
  path: string,
  scopes: readonly Scope[],
  window: CharacterSpan,
  clockHz: number,
): { writeUntil(character: number): void; close(): void } {
  const picoseconds = (characters: number): number => Math.round((characters * 1e12) / clockHz);
  const first = scopes.map((scope) => scope.tick(-Infinity));
  const signals = scopes.flatMap(({ name, parameters, core }, index) => {
    const widths: Readonly<Record<string, number>> = portWidths(parameters, core);
    return [
      { name: `${name}.ls_clk` },
      ...Object.keys(first[index]).map((port) => ({ name: `${name}.${port}`, width: widths[port] })),
    ];
  });
  const vcd = createVcdWriter(path, { timescale: '1ps', signals });
  const clockSignals = scopes.map(({ name }) => signals.findIndex((signal) => signal.name === `${name}.ls_clk`));
  let character = window.from;
  return {
    // Signals change on the falling edge, so that the rising edge samples them whichever way a reader breaks ties.
    writeUntil(limit) {
      for (; character < Math.min(limit, window.to); character++) {
        scopes.forEach(({ parameters: { symbolsPerClock }, tick }, index) => {
          const isStart = character % symbolsPerClock === 0;
          vcd.change(
            picoseconds(character),
            clockSignals[index],
            Number(character % symbolsPerClock >= symbolsPerClock / 2),
          );
          if (isStart)
            Object.values(tick(character + symbolsPerClock)).forEach((value, port) =>
              vcd.change(picoseconds(character), clockSignals[index] + 1 + port, value),
            );
        });
        scopes.forEach(
          ({ parameters }, index) =>
            parameters.symbolsPerClock === 1 && vcd.change(picoseconds(character + 0.5), clockSignals[index], 1),
        );
      }
    },
    close: () => vcd.close(picoseconds(character)),
  };
}

function findEnds(topology: Topology, sinkName: string): { source: string; sink: ReceivingNode } {
  const sink = topology.nodes.find(({ name }) => name === sinkName) as ReceivingNode;
  return { source: sink.route.selections[0].source, sink };
}

/** Runs a job in this process, and writes the ports of a source as scope `tx` and of a sink as scope `rx`. */
export async function runJobWithWaveform(job: Job, options: WaveformOptions, hooks: RunHooks = {}): Promise<Report> {
  const topology = topologyOf(job);
  const wire = wireInto(topology, options.sink);
  const { source, sink } = findEnds(topology, wire.sink);
  const { settings, clockHz, audio } = sink.origin;
  const window = windowOf(
    sink.origin,
    options,
    Math.max(2, settings.symbolsPerClock, sink.sink.settings.symbolsPerClock),
  );

  const cts = audio ? Math.round((ratioValue(clockHz) * audio.n) / (TICKS_PER_SAMPLE * audio.clock.sampleRateHz)) : 0;
  const { dualLink } = sink.origin.packing;
  const txParameters = {
    ...completeParameters({
      symbolsPerClock: settings.symbolsPerClock,
      eightChannels: audio?.layout === 1,
    }),
    dualLink,
  };
  const rxParameters = { ...sink.sink.settings, dualLink };
  const [txView, rxView] = [
    new SourceView(settings, cts, window.from, dualLink),
    new SinkView(rxParameters, window.from),
  ];
  const tapLinks = (): WireTap[] => (dualLink ? [0, 1] : [0]).map((link) => new WireTap(window, link));
  const [txWires, rxWires] = [tapLinks(), tapLinks()];
  const hasRatio40 = ratioValue(clockHz) > MAX_TMDS_CLOCK_HZ;
  const tickSource = (end: number): Signals => {
    txView.tick(end);
    const [words, second] = txWires.map((wire) => wire.next(txParameters.symbolsPerClock));
    return {
      ...txView.inputs,
      ...tmdsOutputs(words, hasRatio40 ? Math.max(0, end - txParameters.symbolsPerClock) : undefined),
      ...(second && secondLinkOutputs(second)),
      aux_ready: Number(settings.auxiliary),
    };
  };
  const tickSink = (end: number): Signals => {
    rxView.tick(end);
    const [words, second] = rxWires.map((wire) => wire.next(rxParameters.symbolsPerClock));
    return {
      in_b: laneBits(words, 0),
      in_g: laneBits(words, 1),
      in_r: laneBits(words, 2),
      ...(second && { in_b2: laneBits(second, 0), in_g2: laneBits(second, 1), in_r2: laneBits(second, 2) }),
      in_lock: ~rxWires[0].lostLanes & allLanesOf(rxParameters),
      ...rxView.outputs,
    };
  };
  const scopes: Scope[] = [
    { name: 'tx', core: 'source', parameters: txParameters, tick: tickSource },
    { name: 'rx', core: 'sink', parameters: rxParameters, tick: tickSink },
  ];
  const writer = createScopeWriter(options.path, scopes, window, ratioValue(clockHz));

  let [sent, received] = [0, 0];
  const onMessage = ({ node }: { node: string }, message: Message): void => {
    if (Math.min(sent, received) >= window.to + SETTLING_CHARACTERS) return;
    if (node === stageId('tpg', source)) txView.take(message);
    if (node === stageId('rx', sink.name)) rxView.take(message);
    if (node === wire.node && message.kind === 'symbols') for (const tap of rxWires) tap.take(message);
    if (node === stageId('tx', source) && message.kind === 'symbols') {
      for (const tap of txWires) tap.take(message);
      sent = message.startCharacter + message.links[0].length;
    }
    if (node === stageId('rx', sink.name) && message.kind === 'audio') received = message.endCharacter;
    writer.writeUntil(Math.min(sent, received) - SETTLING_CHARACTERS);
  };
  const isOpen = (): boolean => Math.min(sent, received) < window.to + SETTLING_CHARACTERS;
  const observer = {
    onLock: rxView.onLock.bind(rxView),
    onPacket: (packet: Parameters<SinkView['onPacket']>[0]) => isOpen() && rxView.onPacket(packet),
  };
  try {
    const report = await runPlan(
      planTopology(topology, { ...job, observe: (name) => (name === sink.name ? () => observer : undefined) }),
      { ...hooks, onMessage },
    );
    writer.writeUntil(Math.min(sent, received));
    return report;
  } finally {
    writer.close();
  }
}
