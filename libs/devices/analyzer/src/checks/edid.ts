import { AUDIO_SLOTS, regeneratedRateHz, SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import { BurstReader } from '@hdmi-lab/bitstreams';
import { AUDIO_INFOFRAME, HDR, PACKET_TYPES, TRANSFER_FUNCTIONS } from '@hdmi-lab/packets';
import { excessesOver, type Edid, type Excess, type StreamAudio } from '@hdmi-lab/sideband';
import type { Timing } from '@hdmi-lab/video';
import { announcedStereo } from '../announced-mode';
import { defineCheck, type Rule } from '../rule';
import type { StreamFacts } from '../stream-facts';

/** Standard rates are 8% apart or more. */
const RATE_TOLERANCE = 0.02;

const error = (summary: string, effect: string): Rule => ({
  severity: 'error',
  summary,
  effect,
  cause: 'The format is fixed in the design, which does not read the EDID.',
  needs: "a display's EDID",
});

function audioOf(
  { latest, channelStatus, acr, clockHz, carriage }: StreamFacts,
  burstFormat: string | undefined,
): StreamAudio {
  const infoFrame = latest.get(PACKET_TYPES.audioInfoFrame);
  const regeneratedHz = acr ? regeneratedRateHz(clockHz, acr.n, acr.cts) : 0;
  return {
    channels: Math.max(2, infoFrame ? AUDIO_INFOFRAME.parse(infoFrame).CC + 1 : 2),
    sampleRate:
      channelStatus?.sampleRateHz ?? SAMPLE_RATES_HZ.find((hz) => Math.abs(regeneratedHz / hz - 1) < RATE_TOLERANCE),
    compressed: carriage !== undefined || channelStatus?.pcm === false,
    format: carriage === 'one-bit' ? carriage : burstFormat,
  };
}

export const edid = defineCheck<Excess['rule']>(
  {
    'edid.hdmi': error('HDMI is sent to a DVI display', 'It shows a purple line at the left edge, or no picture.'),
    'edid.mode': error("The mode is not in the display's EDID", 'It may show "mode not supported".'),
    'edid.tmds-clock': error('The link is faster than the EDID allows', 'It may not lock, or may sparkle.'),
    'edid.format': error('The pixel format is not in the EDID', 'It shows green and purple.'),
    'edid.depth': error('The color depth is not in the EDID', 'It shows garbage, or no picture.'),
    'edid.audio': error('The audio format is not in the EDID', 'It stays silent, or plays noise.'),
    'edid.scrambling': error('The EDID does not allow this link to be scrambled', 'It shows "no signal".'),
    'edid.stereo': error('The 3D structure is not in the EDID', 'It shows both eyes side by side, or no picture.'),
    'edid.hdr': error('The transfer function is not in the EDID', 'It shows a washed-out picture.'),
  },
  ({ facts, edids, checked, raise, keep }) => {
    if (edids.length === 0) return {};
    const state = keep({
      hasAudio: false,
      hasJudged: false,
      burstFormat: undefined as string | undefined,
      last: { excesses: [] } as { offered?: Edid; key?: string; excesses: Excess[] },
    });
    const bursts = keep(
      new BurstReader({ onHeader: ({ type }) => (state.burstFormat = type?.name ?? state.burstFormat) }),
    );

    function judge(character: number, timing: Timing | undefined): void {
      const { format } = facts;
      const clockHz = facts.possibleClocksHz.length === 1 ? facts.clockHz : 0;
      const offered = edids.findLast(({ from }) => from <= character)?.edid;
      // Without its InfoFrames, an encrypted link's format is not known.
      if (!format || !offered || facts.beganEncrypted) return;
      const hdr = facts.latest.get(PACKET_TYPES.hdr);
      const stream = {
        ...{ linkMode: format.mode, dualLink: format.dualLink, timing, tmdsClockHz: clockHz },
        ...{
          format: format.encoding.format,
          depth: format.packingDepth,
          audio: state.hasAudio ? audioOf(facts, state.burstFormat) : undefined,
        },
        ...{
          isScrambled: facts.isScrambled,
          stereo: announcedStereo(facts),
          transferFunction: hdr && TRANSFER_FUNCTIONS[HDR.parse(hdr).eotf],
        },
      };
      const key = JSON.stringify(stream);
      if (key !== state.last.key || offered !== state.last.offered)
        state.last = { offered, key, excesses: excessesOver(offered, stream) };
      const expected = `what ${offered.name || offered.manufacturer} declares`;
      for (const { rule, message } of state.last.excesses)
        raise(rule, character, () => ({ measured: message, expected }));
      checked['edid.hdmi']++;
      checked['edid.format']++;
      checked['edid.depth']++;
      if (timing) checked['edid.mode']++;
      if (clockHz > 0) checked['edid.tmds-clock']++;
      if (state.hasAudio) checked['edid.audio']++;
      if (stream.isScrambled) checked['edid.scrambling']++;
      if (stream.stereo) checked['edid.stereo']++;
      if (hdr) checked['edid.hdr']++;
      state.hasJudged = true;
      state.hasAudio = false;
    }

    return {
      onAudio({ words }, from, to) {
        state.hasAudio = true;
        for (let at = from * AUDIO_SLOTS; at < to * AUDIO_SLOTS; at += AUDIO_SLOTS)
          bursts.take(words[at], words[at + 1]);
      },
      onPacket({ packet, damaged }) {
        state.hasAudio ||= packet[0] === PACKET_TYPES.oneBitAudio && !damaged;
      },
      onFormat() {
        state.hasAudio = false;
      },
      onField({ startCharacter, number, closing }) {
        const { latest } = facts.meter;
        // Without its closing VSYNC, a first field cannot be told from a progressive one.
        const isSure =
          latest && !Object.values(latest).includes(null) && (number === 1 || closing?.offsetPixels !== undefined);
        if (number !== 2 && isSure) judge(startCharacter, latest as Timing);
      },
      onEnd(character) {
        if (!state.hasJudged) judge(character, undefined);
      },
    };
  },
);
