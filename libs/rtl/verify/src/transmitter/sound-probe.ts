// The probe's questions that a design's sound answers: its format, its rate, and the clock that N and CTS imply.
import {
  AUDIO_B,
  AUDIO_C,
  AUDIO_SLOTS,
  carriageOf,
  parseChannelStatus,
  regeneratedRateHz,
  SAMPLE_RATES_HZ,
} from '@hdmi-lab/audio';
import { ratioValue } from '@hdmi-lab/ratios';
import type { Wiring } from '@hdmi-lab/binding';
import { formatHz } from '@hdmi-lab/design';
import { AUDIO_INFOFRAME, PACKET_TYPES, type Packet } from '@hdmi-lab/packets';
import type { AudioSamples } from '@hdmi-lab/streams';
import { findMode } from '@hdmi-lab/video';
import { soundPortsIfAny, USUAL_RATES_HZ } from '../audio-format';
import { likeliestModes } from '../likeliest-modes';
import { DEFAULT_MODE, HBR_MODE } from '../request';
import {
  isGivenMode,
  isNear,
  isRateOurs,
  pixelHzOf,
  tmdsHzOf,
  type Answer,
  type Question,
  type Settings,
} from '../settings';

const STATUS_RATE_BITS = 28;
/** Fewer HBR or one-bit packets in a row may be strays. */
const CARRIAGE_PACKETS = 16;

export class SoundProbe {
  private lastCts = 0;
  private statusBits?: number[];
  private carriagePackets = 0;

  constructor(
    private readonly wiring: Wiring,
    private readonly settings: Settings,
  ) {}

  private asks(question: Question): boolean {
    return this.settings.open.includes(question);
  }

  fitPacket(packet: Packet): Answer | undefined {
    if (packet[0] === PACKET_TYPES.audioInfoFrame) return this.fitOneBitRate(packet);
    return this.asks('audioFormat') ? this.fitCarriage(packet[0]) : undefined;
  }

  /** A measured CTS always fits. A constant one shows which rates the design was written for. */
  fitAcr(n: number, cts: number, hasPicture: boolean): Answer | undefined {
    const isSteady = Math.abs(cts - this.lastCts) <= 2;
    this.lastCts = cts;
    if (!isSteady || !hasPicture) return undefined;
    const { settings, wiring } = this;
    const { mode, pixelHz, sampleRateHz } = settings;
    const rateHz = regeneratedRateHz(tmdsHzOf(settings), n, cts);
    const isGivenSound = wiring.audio && (wiring.audio.channels ?? wiring.audio.data) !== undefined;
    const standardHz = SAMPLE_RATES_HZ.find((hz) => isNear(rateHz, hz, 0.003));
    const hasMode = mode && mode.vic + mode.dmt > 0;
    if (
      isGivenSound &&
      standardHz &&
      !isNear(standardHz, sampleRateHz, 0.01) &&
      this.asks('sampleRate') &&
      (hasMode || !this.asks('clock'))
    ) {
      return {
        question: 'sampleRate',
        sampleRateHz: standardHz,
        reason: `The sample rate is ${formatHz(standardHz)}, as its N and CTS say.`,
      };
    }
    const neededHz = (pixelHz * (isGivenSound ? sampleRateHz : (standardHz ?? rateHz))) / rateHz;
    if (!this.asks('clock') || !isRateOurs(settings) || isNear(neededHz, pixelHz, 3 / cts)) return undefined;
    const [twin] = likeliestModes(
      (other) => other.vic === mode?.vic && other.vic > 0 && isNear(pixelHzOf(other, settings), neededHz, 3 / cts),
    );
    if (twin)
      return {
        question: 'clock',
        mode: twin,
        pixelHz: pixelHzOf(twin, settings),
        reason: `Its N and CTS are for ${twin.name}, at ${formatHz(ratioValue(twin.pixelClockHz))}.`,
      };
    if (!hasMode && isGivenSound && !isGivenMode(wiring))
      return {
        ...{ question: 'clock', pixelHz: neededHz, reason: `The pixel clock runs at ${formatHz(neededHz)}.` },
        guess: [
          'the raster is no standard one, so the pixel clock is taken from N and CTS, which leaves those unchecked',
          '--clock NAME=RATE',
        ],
      };
    return undefined;
  }

  fitChannelStatus({ words }: AudioSamples, from: number, to: number): Answer | undefined {
    for (let index = from; index < to && this.asks('sampleRate') && this.wiring.audio; index++) {
      if (words[index * AUDIO_SLOTS] & AUDIO_B) this.statusBits = [];
      if (this.statusBits?.push(Number((words[index * AUDIO_SLOTS] & AUDIO_C) !== 0)) !== STATUS_RATE_BITS) continue;
      const block = new Uint8Array(24);
      this.statusBits.forEach((bit, at) => (block[at >> 3] |= bit << (at & 7)));
      const sampleRateHz = SAMPLE_RATES_HZ.find((hz) => hz === parseChannelStatus(block).sampleRateHz);
      if (sampleRateHz && sampleRateHz !== this.settings.sampleRateHz)
        return {
          question: 'sampleRate',
          sampleRateHz,
          reason: `The sample rate is ${formatHz(sampleRateHz)}, as its channel status says.`,
        };
    }
    return undefined;
  }

  private fitCarriage(type: number): Answer | undefined {
    const { settings, wiring } = this;
    const audioFormat = carriageOf(type);
    if (type === PACKET_TYPES.audioSample) this.carriagePackets = 0;
    if (!audioFormat || ++this.carriagePackets < CARRIAGE_PACKETS) return undefined;
    if (typeof soundPortsIfAny(wiring, audioFormat) !== 'object') return undefined;
    const isHbr = audioFormat === 'hbr';
    const isCramped = isHbr && isGivenMode(wiring) && this.asks('mode') && settings.mode === findMode(DEFAULT_MODE);
    const mode = isCramped && this.asks('clock') ? findMode(HBR_MODE) : undefined;
    return {
      ...{ question: 'audioFormat', audioFormat, reason: `The audio is ${audioFormat}, as its packets are.` },
      ...((isHbr || this.asks('sampleRate')) && { sampleRateHz: USUAL_RATES_HZ[audioFormat] }),
      ...(mode && { mode, pixelHz: pixelHzOf(mode, settings) }),
    };
  }

  /** One-bit audio has no channel status, and states its rate in the InfoFrame. */
  private fitOneBitRate(infoFrame: Packet): Answer | undefined {
    const sampleRateHz = SAMPLE_RATES_HZ[AUDIO_INFOFRAME.parse(infoFrame).SF - 1];
    const { audioFormat, sampleRateHz: givenHz } = this.settings;
    if (audioFormat === 'one-bit' && this.asks('sampleRate') && sampleRateHz && sampleRateHz !== givenHz)
      return {
        question: 'sampleRate',
        sampleRateHz,
        reason: `The sample rate is ${formatHz(sampleRateHz)}, as its Audio InfoFrame says.`,
      };
    return undefined;
  }
}
