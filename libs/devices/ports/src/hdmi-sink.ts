import { ratio } from '@hdmi-lab/ratios';
import { DEFAULT_SINK_SETTINGS, Receiver } from '@hdmi-lab/sink';
import { completeParameters, NO_PERIODS } from '@hdmi-lab/streams';
import { packCharacter, SYMBOL_BITS, SYMBOL_MASK } from '@hdmi-lab/tmds';
import { drive } from './drive';
import { allLanesOf, linksOf, portWidths, type PortParameters, type SinkInputs, type SinkOutputs } from './signals';
import { PACKET_MEMORY_WORDS, SinkView } from './sink-view';

export interface HdmiSinkOptions extends Partial<PortParameters> {
  /** Mend single-bit errors in packets. The guide's core passes them on. */
  readonly bchCorrection?: boolean;
}

/** The engine is given this many characters at a time. */
const BATCH_CHARACTERS = 32;
/** A batch, and a few characters for a deep-color group to complete. */
const LATENCY_CHARACTERS = BATCH_CHARACTERS + 8;

/** The guide's sink core, clock by clock. Its latency is fixed, but is not that of Altera's RTL. */
export class HdmiSink {
  readonly parameters: PortParameters;
  /** What `aux_pkt_wr` has written, by `aux_pkt_addr`. */
  readonly packetMemory: readonly bigint[] = Array<bigint>(PACKET_MEMORY_WORDS).fill(0n);
  private readonly inputs: SinkInputs;
  private readonly widths: Readonly<Record<string, number>>;
  private readonly bchCorrection: boolean;
  private core: { receiver: Receiver; view: SinkView; links: number[][]; lostLanes: number };

  constructor(options: HdmiSinkOptions = {}) {
    this.parameters = { ...completeParameters(options), ...(options.dualLink && { dualLink: true }) };
    const secondLink = options.dualLink && { in_b2: 0, in_g2: 0, in_r2: 0 };
    this.inputs = { reset: 0, in_b: 0, in_g: 0, in_r: 0, ...secondLink, in_lock: allLanesOf(this.parameters) };
    this.widths = portWidths(this.parameters, 'sink');
    this.bchCorrection = options.bchCorrection ?? false;
    this.core = this.createCore();
  }

  /** Whether the core has found its input to be scrambled: SCDC's scrambler status. */
  get isScrambled(): boolean {
    return this.core.receiver.isScrambled;
  }

  /** One rising edge of `ls_clk`. Inputs left out hold their values; at first `in_lock` is high and the rest low. */
  clock(changes: Partial<SinkInputs> = {}): SinkOutputs {
    drive(this.inputs, changes, this.widths);
    const { reset, in_b, in_g, in_r, in_b2 = 0, in_g2 = 0, in_r2 = 0, in_lock } = this.inputs;
    if (reset) {
      this.core = this.createCore();
      return { ...this.core.view.outputs };
    }

    const {
      receiver,
      view,
      links: [words, secondWords],
    } = this.core;
    const lostLanes = in_lock ^ allLanesOf(this.parameters);
    if (this.core.lostLanes !== lostLanes) this.flush();
    this.core.lostLanes = lostLanes;
    for (let shift = 0; shift < SYMBOL_BITS * this.parameters.symbolsPerClock; shift += SYMBOL_BITS) {
      const symbolIn = (port: number): number => Math.floor(port / 2 ** shift) & SYMBOL_MASK;
      words.push(packCharacter(symbolIn(in_b), symbolIn(in_g), symbolIn(in_r)));
      secondWords?.push(packCharacter(symbolIn(in_b2), symbolIn(in_g2), symbolIn(in_r2)));
    }
    if (words.length >= BATCH_CHARACTERS) this.flush();

    view.tick(receiver.characters + words.length - LATENCY_CHARACTERS);
    const { outputs } = view;
    if (outputs.aux_pkt_wr) (this.packetMemory as bigint[])[outputs.aux_pkt_addr] = outputs.aux_pkt_data;
    return { ...outputs };
  }

  private createCore(): typeof this.core {
    const view = new SinkView(this.parameters);
    const settings = { ...DEFAULT_SINK_SETTINGS, ...this.parameters, bchCorrection: this.bchCorrection };
    return {
      receiver: new Receiver(settings, (message) => view.take(message), view),
      view,
      links: Array.from({ length: linksOf(this.parameters) }, () => []),
      lostLanes: 0,
    };
  }

  private flush(): void {
    const { receiver, lostLanes } = this.core;
    if (this.core.links[0].length === 0) return;
    const links = this.core.links.map((words) => Uint32Array.from(words.splice(0)));
    receiver.push({
      kind: 'symbols',
      startCharacter: receiver.characters,
      clockHz: ratio(0),
      links,
      lostLanes,
      periods: NO_PERIODS,
    });
  }
}
