import { defaultAllocation, SAMPLE_BITS, SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import { LabError } from '@hdmi-lab/errors';
import { ratio } from '@hdmi-lab/ratios';
import { AUDIO_INFOFRAME, AVI, BUNDLES, MAX_ACR_VALUE, type Packet } from '@hdmi-lab/packets';
import { GUIDE_ISLAND_PACKETS, Transmitter, type SourceAudio, type SourceSettings } from '@hdmi-lab/source';
import { completeParameters } from '@hdmi-lab/streams';
import { DEFAULT_ENCODING, depthOfCd, Packing, vsiFor } from '@hdmi-lab/video';
import { drive } from './drive';
import { Fifo } from './fifo';
import {
  channelsOf,
  GCP_CLEAR,
  GCP_SET,
  IDLE_SIGNALS,
  linksOf,
  portWidths,
  type PortParameters,
  type SourceInputs,
  type SourceOutputs,
} from './signals';
import { SourceFeed } from './source-feed';
import { secondLinkOutputs, tmdsOutputs } from './tmds-port';

export interface HdmiSourceOptions extends Partial<PortParameters> {
  /** HDMI 2.0's two settings: whether to scramble, and whether the clock lane runs at 1/40 of the bit rate. */
  readonly scrambling?: boolean;
  readonly clockRatio40?: boolean;
  /**
   * The core fills in each sample's V, U, C, P and B for this format: 48 kHz and 24 bits unless given. With `given`
   * it sends those bits of `audio_data` as they are.
   */
  readonly channelStatus?: { readonly sampleRateHz: number; readonly bits: number } | 'given';
}

/** From a pixel going in to its symbol coming out. The window generator has to see that far ahead, and more. */
const LATENCY_CHARACTERS = 128;
/** `aux_ready` is low while this many packets wait. */
const AUX_FIFO_PACKETS = 4;
/** The inputs that decide the InfoFrames. */
const INFO_PORTS = ['info_avi', 'info_vsi', 'audio_info_ai'] as const;

interface Core {
  readonly transmitter: Transmitter;
  readonly feed: SourceFeed;
  /** For each link. */
  readonly symbols: readonly Fifo<number>[];
  readonly audio: { -readonly [Key in keyof SourceAudio]: SourceAudio[Key] };
  /** Link time, and the next pixel clock as `packing` counts it. */
  character: number;
  pixel: number;
  packing: Packing;
  isMuted: boolean;
  /** The inputs that the engine was last set up for. */
  setUpFor?: SourceInputs;
}

/** The guide's source core, clock by clock. Its latency is fixed, but is not that of Altera's RTL. */
export class HdmiSource {
  readonly parameters: PortParameters;
  private readonly inputs: SourceInputs = {
    ...IDLE_SIGNALS,
    reset: 0,
    audio_de: 0,
    audio_mute: 0,
    info_avi_override: 0,
    info_vsi_override: 0,
    audio_info_ai_override: 0,
  };
  private readonly widths: Readonly<Record<string, number>>;

  private core: Core;

  constructor(private readonly options: HdmiSourceOptions = {}) {
    this.parameters = { ...completeParameters(options), ...(options.dualLink && { dualLink: true }) };
    this.widths = portWidths(this.parameters, 'source');

    this.core = this.createCore();
  }

  /** 1 if the video clock ticks with the next `clock`, which then takes the `vid_` inputs. Deep color skips some. */
  get vid_clk(): number {
    const { packing, pixel, character } = this.core;
    return Number(packing.characterOf(pixel) < character + this.parameters.symbolsPerClock);
  }

  /**
   * One rising edge of `ls_clk`. Inputs left out hold their values, and all are low at first. An auxiliary word is
   * taken if `aux_valid` is high and the `aux_ready` returned is too.
   */
  clock(changes: Partial<SourceInputs> = {}): SourceOutputs {
    const { inputs, parameters } = this;
    drive(inputs, changes, this.widths);
    if (inputs.reset) {
      this.core = this.createCore();
      return {
        out_b: 0,
        out_g: 0,
        out_r: 0,
        out_c: 0,
        ...(parameters.dualLink && secondLinkOutputs([0])),
        aux_ready: 0,
      };
    }

    const { core } = this;
    const { feed, symbols, transmitter, character } = core;
    const takesVideo = this.vid_clk;
    this.followControls();
    const aux_ready = Number(
      parameters.auxiliary && feed.packets.length + transmitter.waitingPackets < AUX_FIFO_PACKETS,
    );
    if (inputs.aux_valid && aux_ready) feed.addAuxWord(inputs, character);
    if (inputs.audio_de && parameters.audio) feed.addSample(inputs, character);
    for (let index = 0; index < takesVideo * parameters.symbolsPerClock * symbols.length; index++, core.pixel++)
      feed.addPixel(inputs, index, character, core.packing.isDeep, core.isMuted);

    core.character += parameters.symbolsPerClock;
    if (symbols[0].length < parameters.symbolsPerClock) transmitter.push(feed.take(core.character));
    const [first, second] = symbols.map((link) =>
      Array.from({ length: parameters.symbolsPerClock }, () => link.shift() ?? 0),
    );
    return {
      ...tmdsOutputs(first, this.options.clockRatio40 ? character : undefined),
      ...(second && secondLinkOutputs(second)),
      aux_ready,
    };
  }

  private createCore(): Core {
    const { channelStatus } = this.options;
    const { sampleRateHz = 48000, bits = 24 } = typeof channelStatus === 'object' ? channelStatus : {};
    if (!SAMPLE_RATES_HZ.some((rate) => rate === sampleRateHz) || !SAMPLE_BITS.some((size) => size === bits)) {
      throw new LabError(
        'input',
        `channelStatus is ${sampleRateHz} Hz and ${bits} bits. Allowed: ${SAMPLE_RATES_HZ.join(', ')}; ${SAMPLE_BITS.join(', ')}`,
      );
    }
    const clock = { clockHz: ratio(0), sampleRateHz, startCharacter: 0, offsetPpm: 0, driftPpmPerSecond: 0 };
    const audio: Core['audio'] = { clock, bits, layout: 0, n: 0, cts: 0, isFramed: channelStatus === 'given' };
    const symbols = Array.from({ length: linksOf(this.parameters) }, () => new Fifo<number>());
    for (const link of symbols) for (let index = 0; index < LATENCY_CHARACTERS; index++) link.push(0);
    const transmitter = new Transmitter(this.settingsWith(audio, []), ({ links }) =>
      links.forEach((words, link) => words.forEach((word) => symbols[link].push(word))),
    );
    return {
      transmitter,
      feed: new SourceFeed(symbols.length),
      symbols,
      audio,
      character: 0,
      pixel: 0,
      packing: new Packing(8, this.parameters.dualLink),
      isMuted: false,
    };
  }

  private settingsWith(audio: SourceAudio, infoFrames: readonly Packet[]): SourceSettings {
    const { symbolsPerClock, auxiliary } = this.parameters;
    return {
      symbolsPerClock,
      auxiliary,
      scrambling: this.options.scrambling ? 'on' : 'off',
      maxIslandPackets: GUIDE_ISLAND_PACKETS,
      infoFrames,
      audio: this.parameters.audio ? audio : undefined,
    };
  }

  private followControls(): void {
    const { core, inputs, parameters } = this;
    const { audio_N, audio_CTS, gcp, mode } = inputs;
    if (audio_N > MAX_ACR_VALUE || audio_CTS > MAX_ACR_VALUE)
      throw new LabError(
        'input',
        `audio_N is ${audio_N} and audio_CTS is ${audio_CTS}; the wire has only 20 bits for each`,
      );
    if (mode && parameters.dualLink) throw new LabError('input', 'mode is 1, and a core with dualLink sends only DVI');
    core.audio.n = audio_N;
    core.audio.cts = audio_N && audio_CTS;
    const [sets, clears] = [
      Boolean(gcp & GCP_SET || inputs.gcp_Set_AVMute),
      Boolean(gcp & GCP_CLEAR || inputs.gcp_Clear_AVMute),
    ];
    if (sets !== clears) core.isMuted = sets;

    const before = core.setUpFor;
    const depth = (parameters.deepColor && mode && depthOfCd(gcp & 15)) || 8;
    const isNewFormat = mode !== before?.mode || depth !== core.packing.depth;
    if (
      !isNewFormat &&
      INFO_PORTS.every(
        (port) => inputs[port] === before[port] && inputs[`${port}_override`] === before[`${port}_override`],
      )
    )
      return;
    core.setUpFor = { ...inputs };
    if (before) core.transmitter.push(core.feed.take(core.character));
    this.configureInfoFrames();
    if (!isNewFormat) return;

    const startCharacter = core.packing.characterOf(core.pixel);
    if (depth !== core.packing.depth) [core.packing, core.pixel] = [new Packing(depth, false, startCharacter), 0];
    core.transmitter.setFormat({
      kind: 'format',
      startCharacter,
      clockHz: ratio(0),
      mode: mode ? 'hdmi' : 'dvi',
      dualLink: core.packing.dualLink,
      packingDepth: depth,
      packingPhase: core.packing.phaseOf(startCharacter),
      encoding: DEFAULT_ENCODING,
    });
  }

  /** Each default is all zeros but for what a sink needs: a true checksum, HDMI's identifier, the core's channels. */
  private configureInfoFrames(): void {
    const { core, inputs, parameters } = this;
    const channels = channelsOf(parameters);
    const defaults = {
      info_avi: AVI.build(),
      info_vsi: vsiFor(0),
      audio_info_ai: AUDIO_INFOFRAME.build({ CC: channels - 1, CA: defaultAllocation(channels) }),
    };
    const [avi, vsi, audioInfoFrame] = INFO_PORTS.map((port) =>
      BUNDLES[port].toPacket(inputs[port], defaults[port], inputs[`${port}_override`] === 1),
    );
    core.audio.layout = channels > 2 && (!audioInfoFrame || AUDIO_INFOFRAME.parse(audioInfoFrame).CC !== 1) ? 1 : 0;
    const infoFrames = [avi, vsi, parameters.audio ? audioInfoFrame : undefined].filter(
      (packet) => packet !== undefined,
    );
    core.transmitter.configure(this.settingsWith(core.audio, infoFrames));
  }
}
